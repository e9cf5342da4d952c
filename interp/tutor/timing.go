package tutor

import "time"

// Timing holds the figures of TUTOR's executor that decide when things happen.
// None is in the book.
type Timing struct {
	Instructions int           `param:"instructions" basis:"estimated" max:"1000" doc:"instructions of the central processor for each step of a lesson" source:"a few instructions for each operand and operator of a compiled calculation"`
	Steps        int           `param:"steps" basis:"estimated" min:"1" max:"1000000" doc:"steps after which a lesson gives way to the other stations" source:"Sherwood, The TUTOR Language: a time slice is a few thousandths of a second"`
	Background   int           `param:"background" basis:"estimated" max:"1000" doc:"time slices that a lesson under -backgnd- leaves for each that it uses" source:"an even share, for a lesson that is to run at low priority"`
	Shortest     time.Duration `param:"shortest" basis:"estimated" min:"1us" doc:"the least that -time- waits, so that time passes in a lesson that polls" source:"the time of one word on the line"`
	Retry        time.Duration `param:"retry" basis:"estimated" doc:"refusals of -reserve- as close as this are taken for a loop" source:"a few time slices"`
	Rest         time.Duration `param:"rest" basis:"estimated" min:"1us" doc:"the longest that such a loop rests before it tries again" source:"short enough that a student does not notice"`
}

// DefaultTiming returns the figures in force unless the user sets others.
func DefaultTiming() Timing {
	return Timing{
		Instructions: 4,
		Steps:        4096,
		Background:   1,
		Shortest:     time.Second / 60,
		Retry:        20 * time.Millisecond,
		Rest:         time.Second / 4,
	}
}
