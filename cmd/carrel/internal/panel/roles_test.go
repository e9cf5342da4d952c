package panel

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/access"
)

// These two tables say, apart from the code, who besides the teacher may use
// each route and message. Whatever is added to the server must be added here.
const (
	nobody      = ""
	students    = "student"
	anyone      = "student visitor"
	ifExplained = "explain" // nobody, until the teacher allows it
)

var routeUsers = map[string]string{
	"GET /":                              anyone,
	"GET /type.ttf":                      anyone,
	"GET /shelf":                         anyone,
	"GET /cover":                         anyone,
	"GET /socket":                        anyone,
	"GET /rehearsal/":                    students,
	"POST /signon":                       students,
	"POST /signout":                      nobody,
	"GET /seat/{seat}/slide/{projector}": anyone,
	"GET /seat/{seat}/audio":             anyone,
	"GET /seat/{seat}/traffic":           anyone,
	"GET /seat/{seat}/scope":             students,
	"GET /seat/{seat}/why":               ifExplained,
	"GET /seat/{seat}/source/{file}":     ifExplained,
	"GET /seat/{seat}/sitting.vcd":       nobody,
	"GET /seat/{seat}/sitting.txtar":     nobody,
	"GET /desk/stations":                 nobody,
	"GET /desk/transcript":               nobody,
	"GET /desk/csv/{file}":               nobody,
	"POST /desk/allow":                   nobody,
	"POST /desk/restart":                 nobody,
	"POST /desk/dismiss":                 nobody,
	"POST /desk/erase":                   nobody,
}

var messageUsers = map[string]string{
	"type": anyone, "newline": anyone, "press": anyone, "touch": anyone,
	"habits": anyone, "terminal": anyone, "again": anyone, "leave": anyone,
	"pause": nobody, "play": nobody, "step": nobody, "speed": nobody,
	"rewind": nobody, "fault": nobody, "watch": nobody,
}

func asKiosk(o *Options) { o.Kiosk, o.Guard.TeacherKey = true, "sesame" }

// post sends a form.
func (f *fixture) post(path string, form url.Values) (status int, body string) {
	f.t.Helper()
	return f.request(http.MethodPost, path, form)
}

func TestEveryRouteAndMessageAsAStudentAndAsAVisitor(t *testing.T) {
	for who, audience := range map[role]func(*Options){student: asClass, visitor: asKiosk} {
		t.Run(string(who), func(t *testing.T) {
			f := serve(t, audience, "a.eliza", parrot)
			var patterns []string
			for _, r := range f.routes() {
				patterns = append(patterns, r.pattern)
			}
			require.ElementsMatch(t, slices.Collect(maps.Keys(routeUsers)), patterns)
			require.ElementsMatch(t, slices.Collect(maps.Keys(messageUsers)), slices.Collect(maps.Keys(f.messages)))

			own, staff := f.open("a.eliza", "student=ann", "teacher=guess"), f.open("a.eliza", teacherKey)
			refuses := func(pattern, seat, query string) bool {
				method, path, _ := strings.Cut(pattern, " ")
				path = strings.NewReplacer("{seat}", seat, "{projector}", "0", "{file}", "0").Replace(path)
				status, body := f.request(method, path+"?lesson=a.eliza&"+query, nil)
				return status == http.StatusForbidden && strings.TrimSpace(body) == errNotTeacher.Error()
			}
			for _, allowed := range []access.Rights{0, access.All} {
				f.rights.Store(uint64(allowed))
				for pattern, users := range routeUsers {
					may := strings.Contains(users, string(who)) || users == ifExplained && allowed != 0
					assert.Equal(t, !may, refuses(pattern, own.hello.Seat, "teacher=guess"), pattern)
					if strings.Contains(pattern, "{seat}") {
						assert.True(t, refuses(pattern, staff.hello.Seat, ""), "%s of the teacher's tab", pattern)
					}
				}
				for do, users := range messageUsers {
					f.atTab(f.open("a.eliza", "student=bob").hello.Seat, func(tab *tab) {
						err := tab.obey(command{Do: do, Text: "1", Sure: true})
						assert.Equal(t, users == nobody, errors.Is(err, errNotTeacher), do)
					})
				}
			}
			own.send(command{Do: "unheard of"})
			own.until(func() bool { return strings.Contains(own.notices, "no command") })
			for pattern := range routeUsers {
				assert.False(t, refuses(pattern, staff.hello.Seat, teacherKey), "%s, for the teacher", pattern)
			}
		})
	}
}
