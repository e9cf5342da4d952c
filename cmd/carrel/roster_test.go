package main

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const quiz = `dataon
unit    half
area    halves
restart
arrow   1010
answer  half
score   90
wrong   double
endarrow
end     lesson
`

func TestAClassRecords(t *testing.T) {
	data, lesson := t.TempDir(), tempFile(t, "quiz.tutor", quiz)
	records := func(args ...string) string {
		t.Helper()
		got := invoke(t, "", append([]string{"records", "--data", data}, args...)...)
		require.Equal(t, outcome{0, got.stdout, ""}, got)
		return got.stdout
	}
	for student, input := range map[string]string{
		"Ann/maths": "1/2\n\n=1+1\n\ndouble\n\nhalf\n\n",
		"bob/maths": "1/2\n\nA Part\n\na  part\n\n1/2\n",
	} {
		got := invoke(t, input, "run", lesson, "--student", student, "--data", data, "--speed", "max")
		require.Equal(t, outcome{0, got.stdout, ""}, got)
	}
	assert.Equal(t, "Students added: 1\n", records("add", "cyd/maths", "ann/maths"))

	assert.Regexp(t,
		`^student,course,sittings,seconds,date,lesson\nann,maths,1,\d+,19.*,quiz\nbob,maths,1,.*\ncyd,maths,0,0,,\n$`,
		records("roster", "--format", "csv"))
	assert.Regexp(t, `\nann,maths,quiz,1,\d+,half,,true,90\nbob,maths,quiz,1,\d+,half,half,false,\n$`,
		records("progress", "--format", "csv"))
	assert.Equal(t,
		"count,students,lesson,unit,line,answer\n3,2,quiz,half,5,'1/2\n2,1,quiz,half,5,A Part\n1,1,quiz,half,5,'=1+1\n",
		records("answers", "--format", "csv"))
	assert.Regexp(t, `\nann,maths,quiz,.*,halves,\d+,true,1,1,0,1,2,0,0,0,0\n$`,
		records("areas", "--format", "csv", "--student", "ann/maths"))
	assert.Regexp(t, `(?s)Roster.*Progress.*Commonest unanticipated answers.*1/2`, records())

	assert.Contains(t, records("answers", "--student", " Ann/Maths", "--lesson", "QUIZ", "--format", "csv"),
		"\n1,1,quiz,half,")
	assert.NotContains(t, records("answers", "--student", "ann", "--format", "csv"), "\n2,2,")
	assert.Equal(t, records("--format", "csv"), records("--course", "maths", "--format", "csv"))
	assert.Regexp(t, `^No records of art in .*\n.*-dataon-`, records("answers", "--course", "art"))
	assert.Contains(t, records("--lesson", "essay"), "No records of essay")

	var export struct{ Records map[string][]map[string]any }
	require.NoError(t, json.Unmarshal([]byte(records("--format", "json", "--student", "ann")), &export))
	require.Len(t, export.Records["data"], 5)
	assert.Equal(t, "=1+1", export.Records["data"][1]["text"])
	assert.Equal(t, "wrong", export.Records["data"][2]["result"])

	refused := invoke(t, "", "records", "remove", "bob/maths", "zed", "--data", data)
	assert.Equal(t, outcome{1, "", "carrel: zed/carrel is not on the roster\n"}, refused)
	assert.Contains(t, records(), "bob")
	records("remove", "bob/maths")
	assert.NotContains(t, records(), "bob")
}
