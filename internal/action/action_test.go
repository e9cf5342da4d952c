package action

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRecordedForms(t *testing.T) {
	for recorded, want := range map[string]Action{
		"say ":        {Verb: Say},
		"say  a b ":   {Verb: Say, Text: " a b "},
		"type \n":     {Verb: Type, Text: "\n"},
		"press NEXT":  {Verb: Press, Text: "NEXT"},
		"touch 16 48": {Verb: Touch, X: 16, Y: 48},
		"off":         {Verb: SignOff},
	} {
		assert.Equal(t, want, Parse(recorded))
		assert.Equal(t, recorded, want.String())
	}
	for _, other := range []string{"", "touch 1", "touch a b", "on 1 ann"} {
		assert.Zero(t, Parse(other), other)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("touch 1 2")
	f.Add("say yes")
	f.Fuzz(func(t *testing.T, recorded string) {
		parsed := Parse(recorded)
		assert.Equal(t, parsed, Parse(parsed.String()))
	})
}
