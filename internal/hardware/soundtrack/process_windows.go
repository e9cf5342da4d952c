package soundtrack

import (
	"errors"
	"os/exec"
	"strconv"
	"syscall"
)

const canSuspend = false

// shell passes the command on as it is, since cmd.exe has its own rules for quotes.
func shell(command string) *exec.Cmd {
	cmd := exec.Command("cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /S /C "` + command + `"`}
	return cmd
}

func suspend(*exec.Cmd) error { return errors.ErrUnsupported }

func resume(*exec.Cmd) error { return errors.ErrUnsupported }

// kill ends the shell and the player under it.
func kill(cmd *exec.Cmd) {
	if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(cmd.Process.Pid)).Run() != nil {
		_ = cmd.Process.Kill() // it may have just ended
	}
}
