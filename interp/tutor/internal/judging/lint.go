package judging

import (
	"strings"

	"github.com/carrel/carrel/interp/tutor/internal/compiler"
	"github.com/carrel/carrel/interp/tutor/internal/machine"
)

// A beginner's mistake that compiles: a judging command that no arrow leads to.

// warnOfMissingArrows warns once in each unit. It keeps quiet wherever an arrow
// might be reached by way of another unit.
func warnOfMissingArrows(c *compiler.Compiler) {
	p := c.Program
	attached, leadsToArrow := attachments(p)
	var unit *machine.Unit
	inRange, warned := false, false
	for pc, at := range p.Places {
		if at.Unit.Owner != unit {
			unit, warned = at.Unit.Owner, false
			inRange = attached[unit] || leadsToArrow[p.IEU] || leadsToArrow[nil]
		}
		switch command := strings.ToLower(at.Command); {
		case command == "arrow" || command == "arrowa":
			inRange = true
		case command == "endarrow":
			inRange = attached[unit]
		case command == "do" || command == "join":
			for _, u := range unitsIn(p, at.Tag) {
				inRange = inRange || leadsToArrow[u]
			}
		case p.Code[pc].States == machine.InJudging && !inRange && !warned:
			c.Report(at.Pos.Warnf("no -arrow- comes before this -%s-, so it never judges anything; "+
				"put a line such as \"arrow 1010\" above it", at.Command))
			warned = true
		}
	}
}

// attachments returns the units that others attach or go to, and those that have
// an arrow or may lead to one. The nil unit stands for that of any -imain-.
func attachments(p *machine.Program) (attached, leadsToArrow map[*machine.Unit]bool) {
	attached, leadsToArrow = map[*machine.Unit]bool{}, map[*machine.Unit]bool{}
	for _, at := range p.Places {
		switch command := strings.ToLower(at.Command); command {
		case "arrow", "arrowa":
			leadsToArrow[at.Unit.Owner] = true
		case "imain":
			leadsToArrow[nil] = true
		case "do", "join", "goto", "iarrow", "iarrowa":
			leadsToArrow[at.Unit.Owner] = leadsToArrow[at.Unit.Owner] || at.Unit != p.IEU
			for _, u := range unitsIn(p, at.Tag) {
				attached[u] = true
			}
		}
	}
	return attached, leadsToArrow
}

// unitsIn returns the units whose names stand in a tag.
func unitsIn(p *machine.Program, text string) (units []*machine.Unit) {
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;‡()[] \n", r) }) {
		if u := p.Units[name]; u != nil {
			units = append(units, u.Owner)
		}
	}
	return units
}
