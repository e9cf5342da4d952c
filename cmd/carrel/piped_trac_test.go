package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTRACMeansTheSameInAPipeAsInAFile(t *testing.T) {
	for text, want := range map[string]string{
		"#(ds,f,(#(ml,N,\n  N)))\n#(ss,f,N)'\n#(f,12)'\n":                        "144",
		"#(ds,f,(\n  #(ml,N,N)\n))\n#(ss,f,N)\n\n#(f,12)\n":                      "144",
		"#(ps,=##(rs)=)'\nMay,\nJune'\n#(ad,1,2)":                                "=May,June=3",
		"#(as,v,1,1,2)#(rf,F5.0,tty,v)'\n1.5\n2\n#(pf,(F3.1,1H/,F3.1),tty,v)'\n": "1.5/2.0",
		"#(cm,;)'\n#(ps,it's);\n#(ps,!)\n":                                       "it's!",
		"#(ps,a)#(hl)'\n#(ps,b)'\n":                                              "a",
	} {
		for _, rig := range []string{"bare", "ctss"} {
			flags := []string{"--rig", rig, "--no-echo", "--speed", "max"}
			file := invoke(t, "", append([]string{"run", tempFile(t, "a.trac", text)}, flags...)...)
			pipe := invoke(t, text, append([]string{"run", "builtin:trac"}, flags...)...)
			for _, got := range []outcome{file, pipe} {
				assert.Equal(t, want, strings.Join(strings.Fields(got.stdout), ""), "%q on %s", text, rig)
			}
		}
	}
}
