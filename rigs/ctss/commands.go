package ctss

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/carrel/carrel/bus"
	"github.com/carrel/carrel/internal/access"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/rigs/internal/rigkit"
)

// The supervisor's own dialogue. Outside a program no port fails, and so their
// errors are dropped here.

const (
	system   = "MIT8C0" // the surviving supervisor, a year or so later than the lessons
	problem  = "M1416"
	dateForm = "01/02/06"
)

func (u *station) printf(format string, args ...any) { _ = u.Print(fmt.Sprintf(format, args...)) }

func (u *station) readLine() string {
	line, _ := u.Read(interp.Input{End: interp.Line})
	return line
}

// clockTime returns hours, minutes and tenths: 01:18:30 is 118.5.
func clockTime(t time.Time) string {
	return fmt.Sprintf("%d.%d", t.Hour()*100+t.Minute(), t.Second()/6)
}

func (u *station) stamp() string {
	now := u.m.Bus.Date()
	return fmt.Sprintf("%s %6s", now.Format(dateForm), clockTime(now))
}

// seconds returns a time as CTSS counted it, in sixtieths, with no leading zero.
func seconds(d time.Duration) string {
	ms := int64(d.Seconds()*60) * 1000 / 60
	return strings.TrimPrefix(fmt.Sprintf("%d.%03d", ms/1000, ms%1000), "0")
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "S"
	}
	return fmt.Sprint(n, " ", noun)
}

func (u *station) greet() {
	u.printf("\n")
	u.printf("%s: %s AT %s, MAX = %d\n", system, count(u.m.population(), "USER"), u.stamp(), u.m.params.Max)
	u.ready()
}

// ready prints the line that ends a command: processor time, then swap time.
func (u *station) ready() {
	if u.name == "" {
		u.printf("READY.\n\n")
		return
	}
	u.total += u.job.runTime + u.job.swapTime
	line := fmt.Sprintf("R %s+%s\n\n", seconds(u.job.runTime), seconds(u.job.swapTime))
	u.job.runTime, u.job.swapTime = 0, 0
	u.printf("%s", line)
}

// commands reads and obeys commands. If a program is dormant beneath it, it
// returns when that program is to go on.
func (u *station) commands(dormant bool) {
	for {
		words := strings.Fields(u.readLine())
		if len(words) == 0 {
			continue
		}
		if u.station.Ended() && u.shutOut() {
			u.printf(" THE LESSON HAS ENDED.\n")
			continue
		}
		if u.name == "" && words[0] != "LOGIN" {
			u.printf(" LOGIN PLEASE.\n")
			u.ready()
			continue
		}
		u.printf("W %s\n", clockTime(u.m.Bus.Date()))
		if dormant && words[0] == "START" {
			return
		}
		if u.obey(words[0], append(words, "")[1]) {
			u.ready()
		}
		if dormant && u.realLine && !u.station.Ended() && !slices.Contains(commandNames, words[0]) {
			u.printf(" THE LESSON GOES ON.\n")
			return
		}
	}
}

var commandNames = []string{"LOGIN", "LOGOUT", "WHO", "R", "RESUME", "START"}

// NoteRealLine says that a station's keys come by a real line, where noise can
// spell a quit. Its visitor would not know to type START, so there anything but a
// command returns to the lesson. That is Carrel's doing, and not CTSS's.
func (m *machine) NoteRealLine(st *rigkit.Station) {
	for _, u := range m.stations {
		if u != nil && u.station == st {
			u.realLine = true
		}
	}
}

// obey carries out a command, and reports whether the ready line should follow.
func (u *station) obey(command, argument string) bool {
	_ = u.Execute(int64(u.m.params.Command))
	switch command {
	case "LOGIN":
		u.login(argument)
	case "LOGOUT":
		u.logout()
		return false
	case "WHO":
		u.who()
	case "R", "RESUME":
		if argument != u.m.Command {
			u.printf(" '%s SAVED' NOT FOUND.\n", argument)
			break
		}
		old := u.proc
		u.become(u.runLesson)
		old.Wait() // it has been killed, and ends here
	case "START":
		u.printf(" NO PROGRAM TO START.\n")
	default:
		u.printf(" '%s' NOT FOUND.\n", command)
	}
	return true
}

// login takes any password: there is nothing here to guard.
func (u *station) login(name string) {
	if name == "" {
		u.printf(" LOGIN NAME MISSING.\n")
		return
	}
	u.printf("Password\n%c", printerOff)
	u.readLine()
	u.name, u.loggedIn = fmt.Sprintf("%.6s", name), u.m.Bus.Date()
	u.printf("%c %s %5d LOGGED IN  %s FROM %s\n", printerOn, problem, u.station.Number, u.stamp(), u.unit())
}

func (u *station) logout() {
	u.printf(" %s %5d LOGGED OUT %s FROM %s\n", problem, u.station.Number, u.stamp(), u.unit())
	u.printf(" TOTAL TIME USED = %5.1f MIN.\n", u.total.Minutes())
	u.name, u.total = "", 0
	u.station.End(u.station.Err())
}

func (u *station) unit() string { return fmt.Sprintf("%d%05d", u.console.typ, u.line) }

func (u *station) who() {
	u.printf("\n %s AT %s\n\nLINE   USER     NAME  UNIT  TUSED TIMEON\n", count(u.m.population(), "USER"), u.stamp())
	for _, v := range u.m.stations {
		if v != nil && v.name != "" {
			u.printf("%2d %s %4d %6s %s %5.1f %6s\n",
				v.line, problem, v.station.Number, v.name, v.unit(), v.total.Minutes(), clockTime(v.loggedIn))
		}
	}
	u.printf("\n")
}

// runLesson loads the interpreter from disk and plays the lesson.
func (u *station) runLesson() {
	u.station.Resume()
	u.m.scheduler.retire(&u.job)
	u.job.words, u.job.absent = u.m.params.Words, 0
	_ = u.transfer(u.job.words, bus.CostSwap)
	u.printf("EXECUTION.\n")
	ports := rigkit.Ports{Console: u, Processor: u, Projector: u.projector}
	if u.station.Begun == nil && u.m.Asks {
		// The student gave the command, and so may name any lesson.
		ports.Ask = u.ask
	} else if u.m.Command == "ELIZA" { // it asks, and the typist knows
		u.printf("WHICH SCRIPT PLEASE\n")
		u.typist.queued = plainName(u.m.Lesson.Name, "script") + "\n\n"
		_, _ = u.Read(interp.Input{End: interp.BlankLine})
	}
	u.drain()
	u.enterProgram()
	err := u.m.Play(u.proc, u.station, ports)
	u.inProgram, u.interrupted = false, false
	u.drain()
	u.typist.paper().SetSystem(true)
	u.printf(interp.Clear)
	if err != nil {
		u.printf("%v\n", err)
	}
	u.ready()
	u.station.End(err)
}

func (u *station) ask(question, _ string) (string, error) {
	if err := u.Print(question + "\n"); err != nil {
		return "", err
	}
	return u.Read(interp.Input{End: interp.BlankLine})
}

func (u *station) enterProgram() {
	u.inProgram = true
	u.typist.paper().SetSystem(false)
}

// shutOut reports whether the supervisor obeys only the typist who signs the student on.
func (u *station) shutOut() bool { return u.station.Terms.Withheld.Has(access.Supervisor) }

// dormant follows a quit. A program that was running goes on if START is typed.
// For someone who is shut out of the supervisor, a quit ends the lesson.
func (u *station) dormant() {
	wasRunning := u.inProgram
	u.inProgram = false
	u.ready()
	if u.shutOut() {
		u.station.End(u.station.Err())
	}
	if wasRunning {
		u.commands(true)
		u.drain()
		u.enterProgram()
	}
}
