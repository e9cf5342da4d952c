package tutor

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBeginnersMistakesAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"unit    u\nanswer  cat\nwrong   dog\n":                    "2:1: warning: no -arrow- comes before",
		"unit    u\narrow   505\nendarrow\nok\n":                   "4:1: warning: no -arrow- comes before this -ok-",
		"unit    u\narrow   505\nanswer  cat\n        write Yes\n": "4:9: warning: this line is indented",
		"unit    u\narrow   505\nwrong   cat\n  at    1010\n":      "4:3: warning: this line is indented",
		"unit    u(n1)\nnext    u(3)\n":                            "2:9: warning: -next- passes nothing to a unit",
		"unit    u\ngoto    u(;n1)\n":                              "2:9: warning: -goto- does not come back",
		"window  0,0;9,9;3\n":                                      "1:9: warning: -window- takes only two places",
		"jumpout return,top\n":                                     "1:16: warning: this unit is dropped",
		"leslist parts\n":                                          "1:9: warning: there is no parts.leslist",
	} {
		mistakes := check(t, text)
		if assert.Len(t, mistakes, 1, text) {
			assert.Contains(t, mistakes[0].Error(), want)
		}
	}
}

func TestArrowsInOtherUnitsAreNoMistake(t *testing.T) {
	for _, text := range []string{
		"unit    u\narrow   505\njoin    common\nunit    common\nanswer  cat\n",
		"unit    u\njoin    ask\nanswer  cat\nunit    ask\narrow   505\n",
		"unit    u\narrow   505\nanswer  I want to\n        jump over it\n",
	} {
		assert.Empty(t, check(t, text), text)
	}
}
