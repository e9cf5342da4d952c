package table_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/carrel/carrel/internal/table"
)

// spelled returns a table as "header / row / row", with bars between its cells.
func spelled(t *table.Table) string {
	rows := []string{strings.Join(t.Header.Cells, "|")}
	for _, r := range t.Rows {
		rows = append(rows, strings.Join(r.Cells, "|"))
	}
	return strings.Join(rows, " / ")
}

func read(t *testing.T, text string, o table.Options) *table.Table {
	t.Helper()
	tables, err := table.Read([]byte(text), o)
	require.NoError(t, err, text)
	require.Len(t, tables, 1)
	return tables[0]
}

func TestOneTableSavedManyWays(t *testing.T) {
	const clean = "Craft,Wage\nBaker,800\nStone mason,1100\n"
	for name, text := range map[string]string{
		"tabs":             strings.ReplaceAll(clean, ",", "\t"),
		"stated":           "sep=;\n" + strings.ReplaceAll(clean, ",", ";"),
		"decimal commas":   "Wages, by craft\nof 1968, in May\nCraft;Wage\nBaker;800,00\nStone mason;1.100,00\n",
		"thousands":        "Craft,Wage\nBaker,800\nStone mason,\"1,100\"\n",
		"German thousands": "Craft;Wage\nBaker;800\nStone mason;1.100\n",
		"French thousands": "Craft;Wage\nBaker;800\nStone mason;1\u202f100\n",
		"exponent":         "Craft,Wage\nBaker,8.00E+02\nStone mason,1.1e3\n",
		"pandas":           ",Craft,Wage\n0,Baker,800.0\n1,Stone mason,1100.0\n",
		"pandas, sifted":   ",Craft,Wage\n7,Baker,800\n3,Stone mason,1100\n",
		"R":                "\"Craft\",\"Wage\"\n\"1\",\"Baker\",800\n\"2\",\"Stone mason\",1100\n",
		"numbered":         "No.,Craft,Wage\n1,Baker,800\n2,Stone mason,1100\n",
		"block of titles":  "Wages\nSource:,County\nYear:,1968\n\n" + clean,
		"comments":         "# made by hand, in May\n" + clean,
		"footnotes":        clean + "\nSource: the county\n",
		"units":            "Craft,Wage\n,dollars\nBaker,800\nStone mason,1100\n",
		"fenced":           "```csv\n" + clean + "```\n",
		"full width":       "Craft,Wage\nBaker,８００\nStone mason,１１００\n",
		"double spaced":    strings.ReplaceAll(clean, "\n", "\n\n"),
		"aligned":          "Wages\nCraft         Wage\n-----------  -----\nBaker          800\nStone mason  1,100\n",
		"Markdown":         "| Craft | Wage |\n|---|--:|\n| Baker | 800 |\n| Stone mason | 1100 |\n",
	} {
		got := read(t, text, table.Options{})
		got.PlainNumbers(1)
		assert.Equal(t, "Craft|Wage / Baker|800 / Stone mason|1100", spelled(got), name)
	}
}

func TestShapes(t *testing.T) {
	roster, numeric := table.Options{HeaderOptional: true}, table.Options{HeaderOptional: true, Numeric: true}
	for _, c := range []struct {
		text string
		o    table.Options
		want string
	}{
		{"Baker,800\nMason,1100\n", table.Options{}, " / Baker|800 / Mason|1100"},
		{"Craft,1967,1968\nBaker,800,900\n", table.Options{}, "Craft|1967|1968 / Baker|800|900"},
		{"Craft,Town\nBaker,Ely\n", table.Options{}, "Craft|Town / Baker|Ely"},
		{
			"Craft,Pay\n\nBaker,varies\nMason,9\nCook,8\n",
			table.Options{},
			"Craft|Pay / Baker|varies / Mason|9 / Cook|8",
		},
		{"Craft,Tools\nBaker,pan;tin\nMason,axe;saw\n", table.Options{}, "Craft|Tools / Baker|pan;tin / Mason|axe;saw"},
		{"Craft Wage\nBaker 800\n", table.Options{}, "Craft|Wage / Baker|800"},
		{"ID,Craft\n1,Baker\n2,Mason\n", table.Options{}, "ID|Craft / 1|Baker / 2|Mason"},
		{"#,Meaning\n1,North\n2,South\n", table.Options{Columns: 2}, "#|Meaning / 1|North / 2|South"},
		{"ann\nbob\n", roster, " / ann / bob"},
		{"Ann Lee\nBob Ray\n", roster, " / Ann Lee / Bob Ray"},
		{"Pupil 1\nPupil 2\n", roster, " / Pupil 1 / Pupil 2"},
		{"Name\nann\nbob\n", roster, "Name / ann / bob"},
		{"Class 7B\n\nann\nbob\n", roster, " / ann / bob"},
		{"Class 7B\nName\nann\nbob\n", roster, "Name / ann / bob"},
		{"ann\nbob,Bobby\ncy\n", roster, " / ann / bob|Bobby / cy"},
		{"Who,Where\nann,a@b.org\n", roster, "Who|Where / ann|a@b.org"},
		{"x,y\n1,2\n\n2,4\n", numeric, "x|y / 1|2 / 2|4"},
		{",0,1\n0,1.5,2\n1,2.5,4\n", numeric, "0|1 / 1.5|2 / 2.5|4"},
		{" 1.5 2\n10   -4\n", numeric, " / 1.5|2 / 10|-4"},
	} {
		assert.Equal(t, c.want, spelled(read(t, c.text, c.o)), c.text)
	}
}

func TestNumbers(t *testing.T) {
	for cells, want := range map[string]string{
		"1,5 | 2,250 | n/a":             "1.5 | 2.250 | ",
		"12.50 | 13.00 | 1,200.00":      "12.50 | 13.00 | 1200.00",
		"$1,100 | ($20) | 7 € | 15%":    "$1100 | $-20 | 7 € | 15%",
		"007 | 1'000 | 1,00,000 | -":    "007 | 1000 | 100000 | ",
		"123,456,789,012,345,678,901":   "123456789012345678901",
		"1,100 | varies | 1.2.3 | NA":   "1,100 | varies | 1.2.3 | NA",
		"1.234 | 2.5e-3 | +44 207 9460": "1.234 | 0.0025 | +44 207 9460",
	} {
		got := read(t, "R\tVALUE\nx\t"+strings.ReplaceAll(cells, " | ", "\nx\t"), table.Options{})
		got.PlainNumbers(1)
		var column []string
		for _, r := range got.Rows {
			column = append(column, r.Cell(1))
		}
		assert.Equal(t, want, strings.Join(column, " | "))
	}
}

func TestGuessesAreNoted(t *testing.T) {
	for text, want := range map[string]string{
		"Job,Wage\nBaker,\"1,100\"\n":          "line 2: 1,100 could be thousands or decimals, and is read as 1100",
		"Job;Wage\nBaker;1,125\n":              "line 2: 1,125 could be thousands or decimals, and is read as 1.125",
		"Job,Wage\nP\x89tissier,7\n":           "line 2: this file is not UTF-8",
		",Job,Wage\n0,Baker,7\n":               "line 1: the first column only numbers the rows",
		"Year,1968\n\nJob,Wage\nA,7\nB,8\n":    "line 3: the table is taken to start here",
		"Job,Wage\nBaker,7\n\nFrom the census": "line 4: the rows from here on are taken for footnotes",
	} {
		got := read(t, text, table.Options{})
		got.PlainNumbers(1)
		if assert.Len(t, got.Notes, 1, text) {
			assert.Contains(t, got.Notes[0].Error(), want)
		}
	}
}

func TestMarks(t *testing.T) {
	for want, cells := range map[[2]bool]string{
		{true, true}: "Yes x WAHR vrai Sí ✔️ 1.0 да", {false, true}: "no FALSCH Não ✗ 0.0 –", {}: "maybe 2 n/a",
	} {
		for cell := range strings.FieldsSeq(cells) {
			yes, ok := table.Mark(cell)
			assert.Equal(t, want, [2]bool{yes, ok}, cell)
		}
	}
}

func workbook(t testing.TB) []byte {
	book := excelize.NewFile()
	rows := map[string][]any{
		"B1": {"Wages"},
		"B3": {"Job", "Wage", "Out", "Since", "Code", "Twice"},
		"B4": {"Mason", 1100.5, true, time.Date(1968, 3, 4, 0, 0, 0, 0, time.UTC), 7},
		"B6": {"Baker", 0.30000000000000004, false},
	}
	for cell, row := range rows {
		require.NoError(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	for cell, format := range map[string]string{"C4": "#,##0", "E4": "yyyy-mm-dd", "F4": "000"} {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		require.NoError(t, err)
		require.NoError(t, book.SetCellStyle("Sheet1", cell, cell, style))
	}
	for _, name := range []string{"Towns", "Hidden"} {
		_, err := book.NewSheet(name)
		require.NoError(t, err)
		require.NoError(t, book.SetCellValue(name, "A1", "Name"))
	}
	require.NoError(t, book.SetSheetVisible("Hidden", false))
	data, err := book.WriteToBuffer()
	require.NoError(t, err)
	return data.Bytes()
}

func TestWorkbook(t *testing.T) {
	data := workbook(t)
	for _, data := range [][]byte{data, table.Portable("jobs.xlsx", data)} {
		tables, err := table.Read(data, table.Options{})
		require.NoError(t, err)
		require.Len(t, tables, 2)
		const want = "Job|Wage|Out|Since|Code|Twice / Mason|1100.5|TRUE|1968-03-04|007 / Baker|0.3|FALSE"
		assert.Equal(t, want, spelled(tables[0]))
		assert.Equal(t, 6, tables[0].Rows[1].Line)
		assert.Equal(t, "Towns", tables[1].Sheet)
	}
	_, err := table.Read(data[:len(data)/2], table.Options{})
	assert.ErrorContains(t, err, "cannot be read as an Excel workbook")
}

func FuzzRead(f *testing.F) {
	f.Add([]byte("sep=;\ntitle\n;R;LIST\n;A\n;L;\"A\"\n;1;2\" x"), false)
	f.Add([]byte("a   b\n1  (2,5)\n\nnote"), true)
	f.Add(table.Portable("a.xlsx", workbook(f)), true)
	f.Fuzz(func(t *testing.T, data []byte, numeric bool) {
		tables, err := table.Read(data, table.Options{Numeric: numeric, HeaderOptional: numeric})
		if err != nil {
			require.ErrorAs(t, err, new(table.Note))
			return
		}
		require.NotEmpty(t, tables)
		tables[0].PlainNumbers(0, 1, 2)
		for _, r := range tables[0].Rows {
			require.NotEmpty(t, r.Cells)
		}
	})
}
