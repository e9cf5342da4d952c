package main

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

// The examples of the manual are run, page by page and in order, in an empty
// folder. The words after a block's opening fence say what is done with it:
//
//	LANGUAGE NAME       it is saved as the file NAME, and checked if it is a lesson
//	LANGUAGE            a lesson is checked, and a txtar is run
//	LANGUAGE fragment   nothing
//	sh                  each carrel command is run
func TestTheManualsExamples(t *testing.T) {
	keepGoSettings(t)
	for _, page := range manualPages(t) {
		blocks := blocksOf(contentOf(t, testenv.Root(t, page)))
		t.Run(page, func(t *testing.T) {
			home := t.TempDir()
			for _, variable := range []string{"HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "AppData", "LocalAppData"} {
				t.Setenv(variable, home)
			}
			folder := t.TempDir()
			require.NoError(t, os.CopyFS(filepath.Join(folder, "docs"), os.DirFS(testenv.Root(t, "docs"))))
			t.Chdir(folder)
			for _, b := range blocks {
				b.try(t)
			}
		})
	}
}

// keepGoSettings lets the go command find its caches when the home folder has moved.
// Otherwise each page with an export would download every module and compile it again.
func keepGoSettings(t *testing.T) {
	for _, variable := range []string{"GOCACHE", "GOMODCACHE", "GOPATH", "GOENV"} {
		value, err := exec.CommandContext(t.Context(), "go", "env", variable).Output()
		require.NoError(t, err)
		t.Setenv(variable, strings.TrimSpace(string(value)))
	}
}

// manualPages returns the Markdown files, as paths from the top of the module.
func manualPages(t *testing.T) []string {
	var pages []string
	err := fs.WalkDir(os.DirFS(testenv.Root(t)), ".", func(path string, entry fs.DirEntry, err error) error {
		if path != "." && strings.HasPrefix(entry.Name(), ".") {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return err
		}
		if filepath.Ext(path) == ".md" && !strings.Contains(path, "testdata") {
			pages = append(pages, path)
		}
		return err
	})
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	return pages
}

// A block is a fenced example.
type block struct {
	line           int
	language, name string
	text           string
}

var fenced = regexp.MustCompile("(?ms)^( *)```([^\n]*)\n(.*?)^ *```$")

func blocksOf(page string) []block {
	var blocks []block
	for _, at := range fenced.FindAllStringSubmatchIndex(page, -1) {
		indent := page[at[2]:at[3]]
		b := block{line: 1 + strings.Count(page[:at[0]], "\n")}
		b.language, b.name, _ = strings.Cut(page[at[4]:at[5]], " ")
		for line := range strings.Lines(page[at[6]:at[7]]) {
			b.text += strings.TrimPrefix(line, indent)
		}
		blocks = append(blocks, b)
	}
	return blocks
}

var lessonEndings = []string{"tutor", "eliza", "script", "trac", "colby", "glurp", "minorca"}

func (b block) try(t *testing.T) {
	assert.NotEmpty(t, b.language, "line %d: give the block its language", b.line)
	if b.name == "fragment" {
		return
	}
	if b.language == "sh" {
		for line := range strings.Lines(strings.ReplaceAll(b.text, "\\\n", " ")) {
			tryShellLine(t, strings.TrimSpace(line))
		}
		return
	}
	name := b.name
	if name == "" {
		name = fmt.Sprintf("line%d.%s", b.line, b.language)
	}
	require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
	require.NoError(t, os.WriteFile(name, []byte(b.text), 0o644))
	switch ending := strings.TrimPrefix(filepath.Ext(name), "."); {
	case ending == "txtar":
		mustSucceed(t, "", "test", name)
	case slices.Contains(lessonEndings, ending):
		mustSucceed(t, "", "check", name)
	}
}

var (
	// carrelLine has what is piped in, and the arguments up to any redirection or comment.
	carrelLine = regexp.MustCompile(`^(?:((?:echo|printf)\b.*?)\| *)?(?:carrel|go run \./cmd/carrel) ` +
		`((?:'[^']*'|"[^"]*"|[^|<>&#'"])*)`)
	// needsAnother finds a command that may reach a device, a host or another running Carrel.
	needsAnother = regexp.MustCompile(`--(connect|port|pty|rfc2217|attach|config|lockstep)\b|^projector `)
	// makesFiles finds the other commands that later ones on a page depend on.
	makesFiles = regexp.MustCompile(`^(mkdir|cp|mv) [^/~]`)
)

func tryShellLine(t *testing.T, line string) {
	if folder, ok := strings.CutPrefix(line, "cd "); ok {
		t.Chdir(strings.Fields(folder)[0])
		return
	}
	if makesFiles.MatchString(line) {
		shell(t, line)
		return
	}
	parts := carrelLine.FindStringSubmatch(line)
	if parts == nil {
		return
	}
	input := shell(t, parts[1])
	args := strings.Split(strings.TrimSuffix(shell(t, `printf '%s\0' `+parts[2]), "\x00"), "\x00")
	switch {
	case needsAnother.MatchString(parts[2]) && !slices.Contains(args, "--rehearse"):
		mustSucceed(t, "", append(args, "--help")...) // which checks the flags
	case args[0] == "serve" || slices.Contains(args, "--listen"):
		mustStart(t, onFreeLoopbackPorts(args))
	case args[0] == "run" || args[0] == "terminal":
		mustSucceed(t, input, append(args, "--speed", "max")...)
	default:
		mustSucceed(t, input, args...)
	}
}

func shell(t *testing.T, command string) string {
	out, err := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-c", command).Output()
	require.NoError(t, err, command)
	return string(out)
}

func mustSucceed(t *testing.T, input string, args ...string) {
	var printed strings.Builder
	status := execute(t.Context(), args, strings.NewReader(input), &printed, &printed)
	assert.Zero(t, status, "carrel %s\n%s", strings.Join(args, " "), &printed)
}

// onFreeLoopbackPorts moves each of a server's listeners, whatever address the manual gave it.
func onFreeLoopbackPorts(args []string) []string {
	const free = "127.0.0.1:0"
	moved := append(slices.Clone(args), "--listen", free)
	for _, flag := range []string{"--telnet", "--plato-classic", "--plato-ascii"} {
		if slices.Contains(args, flag) {
			moved = append(moved, flag, free)
		}
	}
	return moved
}

// mustStart runs a server until it has printed its address.
func mustStart(t *testing.T, args []string) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed, out := io.Pipe()
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, args, strings.NewReader(""), out, out)
		out.CloseWithError(io.EOF)
	}()
	var text string
	for buf := make([]byte, 4096); ; {
		n, err := printed.Read(buf)
		text += string(buf[:n])
		if err != nil {
			break
		}
		if strings.Contains(text, "http://") {
			stop()
		}
	}
	assert.Zero(t, <-status, "carrel %s\n%s", strings.Join(args, " "), text)
}

var (
	markdownLink = regexp.MustCompile(`\]\(([^):\s]+)\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	codeSpan     = regexp.MustCompile("`[^`\n]*`")
	notInAnchor  = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestTheManualsLinks(t *testing.T) {
	for _, page := range manualPages(t) {
		prose := fenced.ReplaceAllString(contentOf(t, testenv.Root(t, page)), "")
		for _, link := range markdownLink.FindAllStringSubmatch(codeSpan.ReplaceAllString(prose, ""), -1) {
			file, anchor, _ := strings.Cut(link[1], "#")
			target := testenv.Root(t, page)
			if file != "" {
				target = filepath.Join(filepath.Dir(target), file)
			}
			_, err := os.Stat(target)
			if assert.NoError(t, err, "%s links to %s", page, link[1]) && anchor != "" {
				assert.Contains(t, anchorsOf(contentOf(t, target)), anchor, "%s links to %s", page, link[1])
			}
		}
	}
}

func anchorsOf(page string) []string {
	var anchors []string
	for _, title := range heading.FindAllStringSubmatch(page, -1) {
		words := notInAnchor.ReplaceAllString(strings.ToLower(title[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
