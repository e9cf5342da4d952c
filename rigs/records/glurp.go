package records

import (
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/glurp"
)

var glurpLog = kind{
	name: "log", title: "The log (GLURP)", brief: 20,
	columns: []string{"time", "student", "station", "script", "step", "kind", "text"},
	read: func(from Source, row func(...any)) error {
		return from.Records.View(func(tx interp.Tx) error {
			return glurp.ReadLog(tx, func(e glurp.Entry) {
				row(e.Time, e.Student, e.Station, e.Script, e.Step, e.Kind, e.Text)
			})
		})
	},
}
