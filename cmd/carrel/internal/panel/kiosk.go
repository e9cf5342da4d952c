package panel

import "time"

// endTime is how long a kiosk shows a lesson that has ended, unless it waits less for a key.
const endTime = 20 * time.Second

// tendKiosk readies for the next visitor each station that has been left, or whose lesson has ended.
func (live *liveLesson) tendKiosk(now time.Time) {
	idle := live.server.options.Idle
	for _, t := range live.tabs {
		ended := t.station() != nil && live.sitterAt(t.station()).endedFor(now) > min(idle, endTime)
		if t.role == visitor && (ended || !t.acted.IsZero() && now.Sub(t.acted) > idle) {
			t.reset()
			live.scope.forget()
		}
	}
	for _, st := range live.stations() {
		if !st.Real() {
			continue
		}
		s := live.sitterAt(st)
		s.noteKeys(now)
		patience := min(idle, endTime)
		if !s.touched {
			patience = idle // a lesson that ends by itself would otherwise use up the paper
		}
		if s.touched && now.Sub(s.acted) > idle || s.endedFor(now) > patience {
			if err := st.Restart(); err != nil {
				live.notice(err.Error())
			}
			live.scope.forget()
		}
	}
}

// reset readies a kiosk's tab for the next visitor.
func (t *tab) reset() {
	t.switched, t.notices = false, nil
	t.again()
	t.acted, t.idled = time.Time{}, true
}
