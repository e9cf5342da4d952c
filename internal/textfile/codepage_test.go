package textfile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/carrel/carrel/internal/textfile"
)

func TestCodePagesAreToldByTheirWords(t *testing.T) {
	western := []string{"café", "Pâtissier", "Müller,Bäcker,Straße", "España,María", "São João", "élève à l'école"}
	for page, texts := range map[encoding.Encoding][]string{
		charmap.Windows1252: append([]string{
			"don’t", "“hello” – she said…", "calc a×b÷c", "write «s,x»", "45°", "£5", "5 €", "Søren,Åse", "ÉCOLE",
			"naïve", "Zoë", "Þórður", "wait—what", "a\u00a0b", "¿Qué?", "l’eau", "m²", "PÂTISSIER", "1990–95",
		}, western...),
		charmap.Macintosh:       append([]string{"don’t “go”"}, western...),
		charmap.CodePage850:     {"café", "Müller,Bäcker,Straße", "España,María", "élève à l'école"},
		charmap.Windows1250:     {"Dvořák,Černý", "Łódź,Kraków", "Wałęsa", "Győr,Pécs,fűtő", "učitel,řidič"},
		charmap.ISO8859_2:       {"Śląsk,książka"},
		charmap.Windows1251:     {"Пекарь,Каменщик", "Иван", "повар"},
		charmap.CodePage866:     {"Пекарь,Каменщик"},
		charmap.KOI8R:           {"Пекарь,Каменщик"},
		charmap.Windows1253:     {"Γιατρός,Δάσκαλος"},
		charmap.Windows1254:     {"öğretmen,aşçı"},
		japanese.ShiftJIS:       {"パン屋,大工,先生"},
		korean.EUCKR:            {"제빵사,목수,선생님"},
		simplifiedchinese.GBK:   {"面包师,木匠,医生"},
		traditionalchinese.Big5: {"麵包師,木匠,醫生"},
	} {
		for _, text := range texts {
			data, err := page.NewEncoder().Bytes([]byte("JOB\n" + text + "\n"))
			require.NoError(t, err)
			got, err := textfile.Unicode(data)
			require.NoError(t, err)
			assert.Equal(t, "JOB\n"+text+"\n", got, "%v", page)
			assert.Equal(t, got, string(textfile.Portable(data)))
		}
	}
}

func TestAGuessIsTold(t *testing.T) {
	line, remark := textfile.Guessed([]byte("JOB,WAGE\rP\x89tissier,700\r"))
	assert.Equal(t, 2, line)
	assert.Contains(t, remark, `Mac Roman, which gives "Pâtissier"`)
	_, remark = textfile.Guessed([]byte("Pâtissier"))
	assert.Empty(t, remark)
}
