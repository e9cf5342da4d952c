package thor

import "time"

type params struct {
	Slash bool `param:"slash" basis:"option" doc:"a slash sends the input; if false, each language's own ending does"`
	Users int  `param:"users" basis:"option" max:"200" doc:"other people using the PDP-1"`
	Max   int  `param:"max" basis:"documented" min:"1" max:"1000" doc:"users that THOR takes" source:"Colby and Enea, 1967"`

	Quantum   time.Duration `param:"quantum" basis:"estimated" min:"1ms" max:"1h" doc:"a user's turn on the PDP-1" source:"THOR's was not found; about two turns of the drum"`
	Schedule  int           `param:"schedule" basis:"estimated" max:"1e5" doc:"instructions at each turn, for each user signed on" source:"a scheduler that looks at every user"`
	Character int           `param:"character" basis:"estimated" max:"1e4" doc:"instructions to serve a console's character, and again to convert it" source:"a table look-up and the packing of a buffer"`
	Record    int           `param:"record" basis:"estimated" max:"1e6" doc:"instructions for the relay to handle a record" source:"a few calls on the system"`
	Turn      time.Duration `param:"turn" basis:"estimated" min:"1ms" max:"1h" doc:"a lesson's turn on the 7090, when others wait" source:"the paper has one dialogue at a time"`
	Tape      int           `param:"tape" basis:"estimated" min:"1" max:"1e4" doc:"instructions on the 7090 to write a character to tape A3" source:"the packing of a buffer"`
	Words     int           `param:"words" basis:"estimated" max:"32768" doc:"size of the interpreter on the 7090" source:"half of the core"`

	Think time.Duration `param:"think" basis:"estimated" min:"1ms" doc:"mean time between another user's requests" source:"a guess at editing on a display"`
	Burst time.Duration `param:"burst" basis:"estimated" min:"1ms" max:"1h" doc:"mean processor time of such a request" source:"a guess at editing on a display"`
	Files float64       `param:"files" basis:"estimated" max:"1" doc:"share of those requests that use the disk" source:"a guess at editing on a display"`
}

func defaultParams() params {
	const ms = time.Millisecond
	return params{
		Slash: true, Max: 20,
		Quantum: 64 * ms, Schedule: 25, Character: 20, Record: 300, Turn: 100 * ms, Tape: 10, Words: 16384,
		Think: 4 * time.Second, Burst: 150 * ms, Files: 0.5,
	}
}
