// Package action is what a person does at a station, and how a recording spells it.
package action

import (
	"fmt"
	"strings"
)

// A Verb is a kind of action. Its value is the first word of the recorded form.
type Verb string

// The verbs.
const (
	Say     Verb = "say"     // type the text, then make the gesture that sends it
	Type    Verb = "type"    // type the text and nothing more
	Press   Verb = "press"   // strike the key that the text names
	Touch   Verb = "touch"   // touch the screen at X, Y
	SignOff Verb = "off"     // drop the line
	Forgive Verb = "forgive" // forgive today's habits or not, as the text says
)

// The texts of a Forgive action.
const (
	On  = "on"
	Off = "off"
)

// An Action is one thing done at a station. The zero Action does nothing.
type Action struct {
	Verb Verb
	Text string
	X, Y int // in dots, from the bottom left corner
}

// String returns the action as recordings hold it.
func (a Action) String() string {
	switch a.Verb {
	case Touch:
		return fmt.Sprintf("%s %d %d", a.Verb, a.X, a.Y)
	case SignOff:
		return string(a.Verb)
	default:
		return string(a.Verb) + " " + a.Text
	}
}

// Parse reads what [Action.String] wrote. Anything else gives the zero Action.
func Parse(recorded string) Action {
	word, text, _ := strings.Cut(recorded, " ")
	switch verb := Verb(word); verb {
	case Say, Type, Press, Forgive:
		return Action{Verb: verb, Text: text}
	case SignOff:
		return Action{Verb: verb}
	case Touch:
		touch := Action{Verb: verb}
		if _, err := fmt.Sscan(text, &touch.X, &touch.Y); err == nil {
			return touch
		}
	}
	return Action{}
}
