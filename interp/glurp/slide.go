package glurp

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/carrel/carrel/internal/slidecmd"
	"github.com/carrel/carrel/internal/table"
	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/internal/database"
)

// The strings in which SLIDE and its parts keep their state.
const (
	slideID        = "ID***"
	slideTime      = "T***"
	slideProjector = "PROJ***"
)

// slideFile is the data file of slides, unless the string FILE names another.
const slideFile = "SLIDES"

func trayOn(projector string) string  { return "TRAY" + projector + "***" }
func usageOf(projector string) string { return "PR" + projector + "***" }

// slide is SLIDE:X:MSS.
func (s *session) slide() error {
	defer s.drop(slideID, slideTime, scratchA, scratchB)
	if err := cmp.Or(s.set(slideID, s.Text(1)), s.set(slideTime, s.Text(2))); err != nil {
		return err
	}
	return s.slideIfAvailable()
}

// slideFact fetches an attribute of the slide, under the report's name or in full.
func (s *session) slideFact(names ...string) (string, error) {
	file := cmp.Or(s.get(fileForm), slideFile)
	for _, name := range names {
		value, found, err := s.db.Fetch(database.Key{File: file, Record: s.get(slideID), Attribute: name})
		if found || err != nil {
			return strings.TrimSpace(value), err
		}
	}
	return "", nil
}

// slideIfAvailable is SC1*.
func (s *session) slideIfAvailable() error {
	available, err := s.slideFact("VLBL", "AVAILABLE")
	if err != nil {
		return err
	} else if yes, _ := table.Mark(available); yes {
		return s.slideFromTray()
	}
	description, err := s.slideFact("DSCRPTN", "DESCRIPTION")
	if err != nil || description == "" {
		return err
	}
	return s.printLine(description)
}

// slideFromTray is SC2*.
func (s *session) slideFromTray() error {
	tray, err := s.slideFact("TRY", "TRAY")
	err = cmp.Or(err, s.set(scratchA, tray))
	if err != nil {
		return err
	}
	for _, projector := range []string{"1", "2"} {
		if strings.EqualFold(s.get(trayOn(projector)), tray) {
			return s.useProjector(projector)
		}
	}
	return s.mount()
}

func (s *session) usage(projector string) int {
	n, _ := strconv.Atoi(s.get(usageOf(projector)))
	return n
}

func (s *session) useProjector(projector string) error {
	uses := strconv.Itoa(s.usage(projector) + 1)
	if err := cmp.Or(s.set(usageOf(projector), uses), s.set(slideProjector, projector)); err != nil {
		return err
	}
	return s.slideCommand()
}

// mount is MOUNT: it asks for the tray in A*** on the projector less used of late.
func (s *session) mount() error {
	tray, projector := s.get(scratchA), "1"
	if s.usage("1") > s.usage("2") {
		projector = "2"
	}
	if err := cmp.Or(s.set(usageOf("1"), "0"), s.set(usageOf("2"), "0"), s.set(trayOn(projector), tray)); err != nil {
		return err
	}
	if err := s.printLine(fmt.Sprintf("MOUNT SLIDE TRAY %s ON PROJECTOR %s", tray, projector)); err != nil {
		return err
	}
	return s.useProjector(projector)
}

// slideCommand is SC3*: it sends the command that shows the slide, and one
// that turns the projector off after it.
func (s *session) slideCommand() error {
	position, err := s.slideFact("PSTN", "POSITION")
	if err != nil {
		return err
	}
	message, err := s.slideFact("CNCRRNTM", "MESSAGE", "CONCURRENT MESSAGE")
	if err != nil {
		return err
	}
	mss := cmp.Or(strings.TrimSpace(s.get(slideTime)), "010")
	c, _, err := slidecmd.Parse(fmt.Sprintf(`\S0%s/%s/%s////*`, cmp.Or(s.get(slideProjector), "1"), mss, position))
	if err != nil || c.First == 0 {
		const bad = "slide %.40q has the position %.10q and the time %.10q: " +
			"want a slot of the tray, and minutes and seconds such as 130"
		return mistake(fmt.Sprintf(bad, s.get(slideID), position, mss))
	}
	text := c.String()
	if message != "" {
		text += "[" + strings.NewReplacer("[", "(", "]", ")").Replace(message) + "]"
	}
	if c.Time > 0 {
		text += slidecmd.Command{Projector: c.Projector}.String()
	}
	if err := s.printLine(text); err != nil {
		return err
	}
	if console, ok := s.env.Console.(interp.BlockConsole); !ok || !console.BlockMode() {
		return nil // there is no such button, and the slide is already showing
	}
	return s.printLine("PRESS THE RUN BUTTON NOW.")
}
