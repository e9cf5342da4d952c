package slidecmd

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Command{
		`\S01/215/012////*`:         {Projector: 1, Time: 135 * time.Second, First: 12, Last: 12},
		`\SO2/008/020/024///*`:      {Projector: 2, Time: 8 * time.Second, First: 20, Last: 24},
		`\S02//////*`:               {Projector: 2},
		`\s01/000/3////*(A (B) C)`:  {Projector: 1, First: 3, Last: 3, Caption: "A (B) C"},
		`\S01/000/003////*[SMILE)]`: {Projector: 1, First: 3, Last: 3, Caption: "SMILE)"},
	} {
		got, n, err := Parse(text + " MORE")
		require.NoError(t, err, text)
		assert.Equal(t, want, got)
		assert.Len(t, text, n)
	}
	for _, text := range []string{
		`\S01/000/003`,
		`\S03/000/003////*`,
		`\S01/000/009/003///*`,
		`\S01/0X0/003////*`,
		`\S01*`,
		`\S01/1/2/3/4//*`,
	} {
		_, _, err := Parse(text)
		assert.Error(t, err, text)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`\S01/999/007/009///*(A)`)
	f.Fuzz(func(t *testing.T, text string) {
		c, n, err := Parse(text)
		if err != nil || c.First == 0 {
			return
		}
		require.LessOrEqual(t, n, len(text))
		again, _, err := Parse(c.String())
		require.NoError(t, err)
		c.Caption = ""
		require.Equal(t, c, again)
	})
}
