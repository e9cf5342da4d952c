package records

import (
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/glurp"
)

var items = kind{
	name: "items", title: "Items stored in the data base (GLURP)", brief: 20,
	columns: []string{"file", "record", "attribute", "value"},
	read: func(from Source, row func(...any)) error {
		return from.Records.View(func(tx interp.Tx) error {
			return glurp.ReadItems(tx, func(file, record, attribute, value string) {
				row(file, record, attribute, value)
			})
		})
	},
}
