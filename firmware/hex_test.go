package firmware

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/carrel/carrel/internal/testenv"
)

func TestHexFilesAreBuiltFromTheirSources(t *testing.T) {
	version, err := exec.Command(testenv.Tool(t, "avr-gcc"), "-dumpversion").Output()
	require.NoError(t, err)
	if v := strings.TrimSpace(string(version)); v != "5.4.0" {
		testenv.Missing(t, "needs avr-gcc 5.4.0, which made the hex files; this is %s", v)
	}
	dir := t.TempDir()
	out, err := exec.Command(testenv.Tool(t, "make"), "OUT="+dir).CombinedOutput()
	require.NoError(t, err, "%s", out)

	sources, err := filepath.Glob("*/*.c")
	require.NoError(t, err)
	require.NotEmpty(t, sources)
	for _, source := range sources {
		hex := strings.TrimSuffix(source, ".c") + ".hex"
		kept, err := os.ReadFile(hex)
		require.NoError(t, err)
		built, err := os.ReadFile(filepath.Join(dir, hex))
		require.NoError(t, err)
		want, got := strings.Fields(string(built)), strings.Fields(string(kept))
		assert.Equal(t, want, got, "%s is stale: run make in firmware/", hex)
	}
}
