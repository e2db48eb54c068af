package ctl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
)

// login is the metadata that says who calls (gNMI §3.1).
type login map[string]string

func (l login) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return l, nil
}

// RequireTransportSecurity leaves the choice to Connection.Insecure.
func (login) RequireTransportSecurity() bool { return false }

func (c Connection) login(ctx context.Context) (_ login, err error) {
	password := c.Password
	switch {
	case c.User == "" && c.PasswordFile+password != "":
		return nil, usagef("a password needs --user")
	case c.User == "":
		return nil, nil
	case c.PasswordFile != "":
		password, err = firstLine(c.PasswordFile)
	case password == "" && c.Certificate == "" && c.AskPassword != nil:
		password, err = c.AskPassword(ctx, fmt.Sprintf("Password for %q at %s: ", c.User, c.Address))
	}
	switch {
	case errors.Is(err, errInterrupted):
		return nil, err
	case err != nil:
		return nil, usagef("reading the password: %w", err)
	case password == "" && c.Certificate == "":
		return nil, usagef("user %q needs a password: give --password-file, set GMPLSCTL_PASSWORD, or type it at a terminal", c.User)
	case strings.ContainsFunc(c.User+password, func(r rune) bool { return r < ' ' || r > '~' }):
		return nil, usagef("gNMI carries only printable ASCII in a user's name and password")
	}
	return login{"username": c.User, "password": password}, nil
}

func firstLine(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }() // It was only read.
	line, err := bufio.NewReader(file).ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		return "", fmt.Errorf("the first line of %s is too long", path)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	return strings.TrimRight(string(line), "\r\n"), nil
}

// AskAtTerminal reads a password without echo. With no terminal it returns none.
func AskAtTerminal(ctx context.Context, prompt string) (string, error) {
	terminal := int(os.Stdin.Fd())
	if !term.IsTerminal(terminal) {
		return "", nil
	}
	before, err := term.GetState(terminal)
	if err != nil {
		return "", err
	}
	fmt.Fprint(os.Stderr, printable(prompt))
	defer fmt.Fprintln(os.Stderr)
	var typed []byte
	done := make(chan error, 1)
	go func() {
		var err error
		typed, err = term.ReadPassword(terminal)
		done <- err
	}()
	select {
	case err := <-done:
		return string(typed), err
	case <-ctx.Done():
		// The read cannot be ended, and would leave the shell without its echo.
		return "", errors.Join(errInterrupted, term.Restore(terminal, before))
	}
}
