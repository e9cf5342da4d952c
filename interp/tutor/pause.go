package tutor

import (
	"strings"
	"time"
)

// Waiting: for a key, for a time, or for whichever comes first.

func pauseFamily() family {
	return family{commands: map[string]command{
		"pause":   {compile: compilePause},
		"time":    {compile: compileTime},
		"timel":   {compile: compileTimel},
		"press":   {compile: compilePress},
		"collect": {compile: compileCollect},
		"enable":  {compile: compileEnable(true)},
		"disable": {compile: compileEnable(false)},
		"break":   {compile: compileBreak},
		"backgnd": {compile: compilePriority(true)},
		"foregnd": {compile: compilePriority(false)},
	}}
}

type keyState struct {
	key             Key   // the last that was read
	ahead           []Key // pressed by the lesson, or seen while looking for STOP
	alarms          [alarmCount]alarm
	touch, external bool // such input is enabled
	background      bool
}

// An alarm is something to do at a time to come. It rings while the station
// waits for a key or between time slices, and its function need not return.
type alarm struct {
	at   time.Time
	ring func(*station) // nil if it is not set
}

const (
	alarmKey    = iota // -time-
	alarmLesson        // -timel-
	alarmRouter        // -timer-
	alarmCount
)

// seconds returns a time that a lesson has worked out.
func seconds(x float64) time.Duration {
	const longest = 1e9
	return time.Duration(max(0, min(x, longest)) * float64(time.Second))
}

func (s *station) setAlarm(which int, after time.Duration, ring func(*station)) {
	s.alarms[which] = alarm{s.host.Now().Add(after), ring}
}

// cancelTime stops a -time- that is running.
func (s *station) cancelTime() { s.alarms[alarmKey] = alarm{} }

// ringAlarms rings those that are due, and returns the time until the next.
func (s *station) ringAlarms() time.Duration {
	soonest := Forever
	for i := range s.alarms {
		a := s.alarms[i]
		if a.ring == nil {
			continue
		}
		if left := a.at.Sub(s.host.Now()); left <= 0 {
			s.alarms[i] = alarm{}
			a.ring(s)
		} else if soonest == Forever || left < soonest {
			soonest = left
		}
	}
	return soonest
}

// keySteps is what it costs to look for a key.
const keySteps = 50

// mostAhead bounds the keys that wait in the station.
const mostAhead = 64

func (s *station) press(k Key) {
	if len(s.ahead) < mostAhead {
		s.ahead = append(s.ahead, k)
	}
}

// waitKey returns the next key, which is KeyTimeUp if a -time- runs out.
// After a -nextnow- it does not return.
func (s *station) waitKey() Key {
	for {
		switch k := s.readKey(); {
		case s.nextnow == nil:
			return k
		case k == KeyNext:
			s.jump(s.nextnow)
		}
	}
}

func (s *station) readKey() Key {
	for {
		timeout, k := s.ringAlarms(), KeyTimeUp
		s.charge(keySteps)
		if len(s.ahead) > 0 {
			s.key, s.ahead = s.ahead[0], s.ahead[1:]
			return s.key
		}
		s.wait(func() (err error) {
			k, err = s.env.Keyboard.Key(timeout)
			return err
		})
		if k != KeyTimeUp {
			s.key = k
			return k
		}
	}
}

// poll returns a key that has been pressed and not read, or KeyTimeUp.
func (s *station) poll() (k Key) {
	s.owe(keySteps)
	s.wait(func() (err error) {
		k, err = s.env.Keyboard.Key(0)
		return err
	})
	return k
}

// noticeStop lets a lesson that is busy see in "key" that STOP has been pressed.
func (s *station) noticeStop() {
	if s.background {
		s.wait(func() error { return s.env.Meter.Load(s.host.Timing.backgroundRest()) })
	}
	if len(s.ahead) < mostAhead {
		if k := s.poll(); k != KeyTimeUp {
			s.press(k)
			if k == KeyStop {
				s.key = k
			}
		}
	}
}

// compileBreak gives up the rest of the time slice.
func compileBreak(c *compiler, t tag) op {
	c.args(t, 0, 0)
	return func(s *station) { s.owe(s.credit + 1) }
}

func compilePriority(background bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		c.args(t, 0, 0)
		return func(s *station) { s.background = background }
	}
}

func compilePause(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) {
			s.waitKey()
			s.cancelTime()
		}
	}
	timeTag, keysTag, listed := t.Cut("keys=")
	if !listed {
		length := c.expr(t)
		return func(s *station) { s.sleep(seconds(length.float(s))) }
	}
	limit, keys := c.exprs(timeTag.Slice(0, len(strings.TrimRight(timeTag.String(), " ,;"))), 0, 1), c.keys(keysTag)
	return func(s *station) {
		if len(limit) > 0 {
			s.setTime(limit[0].float(s))
		}
		s.awaitKey(keys)
		s.cancelTime()
	}
}

// sleep waits out a timed pause. A key pressed meanwhile does nothing but
// become the value of "key".
func (s *station) sleep(d time.Duration) {
	if d > 0 {
		s.wait(func() error { return s.env.Keyboard.Sleep(d) })
	}
	s.key = KeyTimeUp
	for k := s.poll(); k != KeyTimeUp; k = s.poll() {
		s.key = k
	}
}

// awaitKey waits for one of the keys, or for the time to be up. A function key
// that the lesson has given a meaning keeps it.
func (s *station) awaitKey(keys keySet) {
	touch, external := s.touch, s.external
	s.enable(touch || keys.touch, external || keys.external)
	for {
		k := s.waitKey()
		if k == KeyTimeUp || keys.has(s, k) && !s.functionKey(k) {
			s.enable(touch, external)
			return
		}
	}
}

func (s *station) setTime(x float64) {
	s.setAlarm(alarmKey, max(seconds(x), s.host.Timing.Shortest), func(s *station) { s.press(KeyTimeUp) })
}

func compileTime(c *compiler, t tag) op {
	if t.Blank() {
		return (*station).cancelTime
	}
	length := c.expr(t)
	return func(s *station) { s.setTime(length.float(s)) }
}

// compileTimel sets a time after which a unit begins a help sequence, in
// whatever unit the student then is.
func compileTimel(c *compiler, t tag) op {
	if t.Blank() {
		return func(s *station) { s.alarms[alarmLesson] = alarm{} }
	}
	items := c.args(t, 2, 2)
	length, u := c.expr(items[0]), c.namedUnit(items[1])
	return func(s *station) {
		s.setAlarm(alarmLesson, max(seconds(length.float(s)), s.host.Timing.Shortest), func(s *station) { s.offer(pointer{unit: u}) })
	}
}

func compilePress(c *compiler, t tag) op {
	t = t.Trim()
	k, named := namedKey(t.String())
	var code number
	if !named || c.defined(t.String()) {
		code = c.expr(t)
	}
	return func(s *station) {
		k := k
		if code.Expr != nil {
			var ok bool
			k, ok = keyNumbered(int(quotedKey(int64(code.int(s)))))
			if !ok {
				s.failf("-press- was given a number that is no key's")
			}
		}
		if k == KeyStop1 {
			s.leave(endedStop)
		}
		s.press(k)
	}
}

// compileCollect stores the numbers of so many keys or external inputs, one to
// a variable. If the time is up first, that is the last key stored.
func compileCollect(c *compiler, t tag) op {
	items := c.args(t, 2, 2)
	first, length := c.wholeVariable(items[0]), c.expr(items[1])
	return func(s *station) {
		n := length.int(s)
		first.words(s, n)
		bank, index := first.Address(&s.mem)
		for i := range n {
			k := s.waitKey()
			s.mem.Words(bank, index+i, 1)[0] = first.Convert(integer(k.number()), false)
			if k == KeyTimeUp {
				break
			}
		}
		s.cancelTime()
	}
}

func (s *station) enable(touch, external bool) {
	if touch != s.touch || external != s.external {
		s.touch, s.external = touch, external
		s.env.Keyboard.Enable(touch, external)
	}
}

func compileEnable(on bool) func(*compiler, tag) op {
	return func(c *compiler, t tag) op {
		touch, external := t.Blank(), t.Blank()
		for _, item := range t.Split(",;") {
			switch item.String() {
			case "touch":
				touch = true
			case "ext":
				external = true
			default:
				c.failf(item, "the tag of -%s- is blank, touch or ext", c.stmt.Command)
			}
		}
		return func(s *station) {
			s.enable(touch && on || !touch && s.touch, external && on || !external && s.external)
		}
	}
}
