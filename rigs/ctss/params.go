package ctss

import "time"

type params struct {
	Edit  bool `param:"edit" basis:"option" doc:"# and \" erase a character, and @ and ? the line"`
	Users int  `param:"users" basis:"option" max:"100" doc:"other people using the machine"`
	Max   int  `param:"max" basis:"documented" min:"1" max:"200" doc:"users who may be dialled in" source:"CTSS supervisor, module MAIN: 40 slots"`

	Clock   time.Duration `param:"clock" basis:"documented" min:"1ms" doc:"time between clock traps" source:"CTSS supervisor, module MAIN"`
	Quantum time.Duration `param:"quantum" basis:"documented" min:"1ms" max:"1h" doc:"base quantum, doubled at each level" source:"CTSS supervisor, module SCDA"`
	Drum    time.Duration `param:"drum" basis:"documented" max:"10ms" doc:"drum transfer, for each word" source:"CTSS supervisor, module SCDA: 1/60 s for 1,024 words out and back"`
	Disk    time.Duration `param:"disk" basis:"documented" max:"10ms" doc:"disk transfer, for each word" source:"IBM 1301: 90,000 characters a second, by secondary accounts"`
	Seek    time.Duration `param:"seek" basis:"estimated" doc:"finding a file on the disk" source:"a middling seek and half a turn of the 1301"`
	Words   int           `param:"words" basis:"estimated" min:"1" max:"32768" doc:"size of the lesson's program" source:"SLIP took all the core it could get"`
	Command int           `param:"command" basis:"measured" doc:"instructions for a supervisor command" source:"about a clock tick, on the restored CTSS on an emulator"`

	Glance time.Duration `param:"glance" basis:"estimated" min:"1ms" max:"1m" doc:"pause of a typist who has sent a line, before she looks for the answer" source:"long enough for a character's frame and the 7750's scan"`

	Think time.Duration `param:"think" basis:"estimated" min:"1ms" doc:"mean time between another user's requests" source:"Scherr's 1965 study of CTSS, from memory"`
	Burst time.Duration `param:"burst" basis:"estimated" min:"1ms" max:"1h" doc:"mean processor time of such a request" source:"Scherr's 1965 study of CTSS, from memory"`
	Size  int           `param:"size" basis:"estimated" min:"1" max:"32768" doc:"mean size of another user's program" source:"Scherr's 1965 study of CTSS, from memory"`
}

func defaultParams() params {
	const ms = time.Millisecond
	return params{
		Edit: true, Max: 40,
		Clock: 200 * ms, Quantum: 500 * ms, Drum: 8138 * time.Nanosecond, Disk: 66700 * time.Nanosecond, Seek: 137 * ms,
		Words: 32768, Command: 5000, Glance: 350 * ms,
		Think: 35 * time.Second, Burst: 880 * ms, Size: 6300,
	}
}
