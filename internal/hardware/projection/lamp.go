package projection

import (
	"fmt"
	"time"

	"github.com/carrel/carrel/bus"
)

// A lampRecord is what the operator's memory has of one lamp.
type lampRecord struct {
	versioned
	Seconds int64 `json:"seconds"`         // for which shows have had it lit
	Level   *int  `json:"level,omitempty"` // as the last single order left it
}

// A LampLog counts the hours for which a lamp has been lit in shows, and keeps
// them over a restart.
type LampLog struct {
	op        *Operator
	projector *Projector
	record    lampRecord
	unusable  error // why the record cannot be read, and so must not be written
	unsaved   bool
}

// savePeriod bounds what a power cut loses of the hours, and spares a memory card.
const savePeriod = 600 // seconds

// LampLog returns the log of a projector's lamp.
func (op *Operator) LampLog(p *Projector) *LampLog {
	l := &LampLog{op: op, projector: p}
	l.unusable = recall(op.Memory, l.file(), &l.record)
	if l.unusable != nil {
		l.record = lampRecord{}
	}
	return l
}

func (l *LampLog) file() string { return fileName("lamp", l.projector.Plan.Key()) }

// Hours returns how long the lamp has been lit, at any brightness.
func (l *LampLog) Hours() float64 { return float64(l.record.Seconds) / 3600 }

// Count starts counting, by a look at the lamp each second.
func (l *LampLog) Count() {
	l.record.Level = nil
	var timer *bus.Timer
	timer = l.op.Bus.NewTimer(func() {
		timer.After(time.Second)
		if l.projector.Lamp() == 0 || l.projector.Down() {
			return
		}
		l.record.Seconds++
		if l.record.Seconds%savePeriod == 0 {
			l.Save()
		}
	})
	timer.SetBackground(true)
	timer.After(time.Second)
}

// Renew starts the count again, for a new lamp. It replaces a record that cannot be read.
func (l *LampLog) Renew() {
	l.record.Seconds = 0
	l.unusable = nil
	l.Save()
}

// Level returns the brightness that was last kept with SetLevel, if any.
func (l *LampLog) Level() (level int, known bool) {
	if l.record.Level == nil {
		return 0, false
	}
	return *l.record.Level, true
}

// SetLevel keeps the lamp's brightness for a later run, which cannot ask for it.
func (l *LampLog) SetLevel(level int) {
	l.record.Level = &level
	l.Save()
}

// ForgetLevel says that the brightness is no longer what was kept.
func (l *LampLog) ForgetLevel() {
	if l.record.Level != nil {
		l.record.Level = nil
		l.Save()
	}
}

// Save writes the record, and gives notice the first time that fails.
func (l *LampLog) Save() {
	err := l.unusable
	if err == nil {
		err = remember(l.op.Memory, l.file(), &l.record)
	}
	if err != nil && !l.unsaved {
		l.op.Notice(fmt.Sprintf("the lamp's record of %s will not survive a restart: %v", l.projector.Plan.Path, err))
	}
	l.unsaved = err != nil
}
