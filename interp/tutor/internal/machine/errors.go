package machine

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/carrel/carrel/interp"
	"github.com/carrel/carrel/interp/tutor/internal/expr"
	"github.com/carrel/carrel/interp/tutor/internal/screen"
	"github.com/carrel/carrel/interp/tutor/internal/source"
)

// An executionError is a mistake that a lesson made while it ran.
type executionError struct {
	interp.Diagnostic
	where Origin
	cause error
}

func (e *executionError) Unwrap() []error { return []error{e.Diagnostic, e.cause} }

func (m *Machine) diagnose(cause error) error {
	where := m.Program.Places[m.At]
	return &executionError{where.Pos.Errorf("execution error in unit %s: %v", where.Unit.Name, cause), where, cause}
}

// ShowError replaces the screen by an account of an execution error.
func (m *Machine) ShowError(err error) {
	text := err.Error()
	if e, ok := err.(*executionError); ok { //nolint:errorlint // diagnose's own, never wrapped
		text = fmt.Sprintf("lesson   %s\nunit     %s\nline     %d\ncommand  %s\n\n%s",
			filepath.Base(e.where.Pos.File), source.Clip(e.where.Unit.Name),
			e.where.Pos.Line, e.where.Command, wrap(e.cause.Error(), 56))
	}
	m.Screen.Clear()
	m.Screen.Pen = screen.Pen{}
	m.Screen.At(screen.Fine(1005))
	m.Screen.Write("Execution error\n\n" + text)
}

// wrap breaks text into lines at its spaces.
func wrap(text string, width int) string {
	var out strings.Builder
	column := 0
	for w := range strings.FieldsSeq(text) {
		if column > 0 && column+1+len(w) > width {
			out.WriteByte('\n')
			column = 0
		} else if column > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(w)
		column += len(w)
	}
	return out.String()
}

// Failf raises an execution error. It does not return.
func (m *Machine) Failf(format string, args ...any) {
	panic(&expr.Fault{Cause: fmt.Sprintf(format, args...)})
}

// Must makes an execution error of what the ledger or a file has refused.
func (m *Machine) Must(err error) {
	if err != nil {
		m.Failf("%v", err)
	}
}

// Stop raises an execution error that -iferror- cannot catch. It does not return.
func (m *Machine) Stop(err error) { panic(stoppage{err}) }

type stoppage struct{ err error }
