package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gmplsd/gmplsd/internal/lab/live"
)

func newDo() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "do --dir DIR STEP [VALUE | KEY=VALUE...]",
		Short: "Give a step to a lab that is up",
		Long: `Give a step to a lab that is up. It waits until the network is still, and prints
each service that has changed. The steps are those of a lab file, but for expect
and snapshot. A value that begins with { or [ is YAML.`,
		Example: `  gmplslab do --dir /tmp/lab cut A-B
  gmplslab do --dir /tmp/lab repair link=A-B from=A
  gmplslab do --dir /tmp/lab add name=s1 from=A to=C restore=true
  gmplslab do --dir /tmp/lab together '[cut: A-B, cut: C-D]'`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if dir == "" || len(args) == 0 {
				return fmt.Errorf("do needs --dir DIR and a step, such as cut A-B; see %s --help", cmd.CommandPath())
			}
			lines, err := live.Do(dir, stepOf(args[0], args[1:]))
			printLines(cmd.OutOrStdout(), lines...)
			return err
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "the `DIR` of gmplslab up")
	return cmd
}

// stepOf writes the words of a command line as a step of a lab file.
func stepOf(verb string, words []string) string {
	if len(words) == 0 && strings.Contains(verb, ":") {
		return verb
	}
	value := valueOf(strings.Join(words, " "))
	if len(words) > 0 && !isYAML(words[0]) && !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(word, "=") }) {
		pairs := make([]string, len(words))
		for i, word := range words {
			key, text, _ := strings.Cut(word, "=")
			pairs[i] = strconv.Quote(key) + ": " + valueOf(text)
		}
		value = "{" + strings.Join(pairs, ", ") + "}"
	}
	return strconv.Quote(strings.TrimSuffix(verb, ":")) + ": " + value
}

func isYAML(text string) bool { return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") }

func valueOf(text string) string {
	if text == "" || isYAML(text) {
		return text
	}
	return strconv.Quote(text)
}
