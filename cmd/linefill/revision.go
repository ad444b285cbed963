package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/daemon"
	"github.com/linefill/linefill/events/text"
)

func init() { commands = append(commands, newRevisionCommand) }

func newRevisionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "revision",
		Short: "List, fetch, compare and export a daemon's revisions",
		Example: `  linefill revision list
  linefill revision show 12 > schedule.json
  linefill revision compare 11 12
  linefill revision export 12 > then.json && linefill plan then.json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	list := historyCommand("list", "List the newest revisions", cobra.NoArgs, listRevisions)
	list.Flags().Int("limit", 20, "how many to list")
	compare := historyCommand("compare FIRST [SECOND]", "Show how one revision differs from another; by default the current one", cobra.RangeArgs(1, 2), compareRevisions)
	compare.Flags().Bool("json", false, "print every difference, as JSON")
	cmd.AddCommand(list, compare,
		historyCommand("show [NUMBER]", "Print a revision as JSON; by default the current one", cobra.MaximumNArgs(1), showRevision),
		historyCommand("export [NUMBER]", "Print the state that produced a revision, as a scenario for plan", cobra.MaximumNArgs(1), exportRevision))
	addClientFlags(cmd.PersistentFlags())
	return cmd
}

// historyCommand gives run the numbers in the arguments, followed by the current one.
func historyCommand(use, short string, args cobra.PositionalArgs, run func(*cobra.Command, *daemon.History, []int) error) *cobra.Command {
	return &cobra.Command{Use: use, Short: short, Args: args, RunE: func(cmd *cobra.Command, args []string) error {
		var numbers []int
		for _, arg := range args {
			number, err := strconv.Atoi(arg)
			if err != nil {
				return fmt.Errorf("%q is not the number of a revision", arg)
			}
			numbers = append(numbers, number)
		}
		return withClient(cmd, func(client *daemon.Client) error {
			history, err := client.History(cmd.Context())
			if err != nil {
				return err
			}
			return run(cmd, history, append(numbers, history.Newest(1)...))
		})
	}}
}

func listRevisions(cmd *cobra.Command, history *daemon.History, _ []int) error {
	limit, err := cmd.Flags().GetInt("limit")
	if err != nil {
		return err
	}
	for _, number := range history.Newest(limit) {
		s, err := history.Revision(cmd.Context(), number)
		if err != nil {
			return err
		}
		line := s.AsOf.Format(dayAndMinute) + "  " + describeRevision(s)
		if len(s.Causes) > 3 {
			line += fmt.Sprintf(" (%s and %d more)", s.Causes[0], len(s.Causes)-1)
		} else if len(s.Causes) > 0 {
			line += " (" + strings.Join(s.Causes, ", ") + ")"
		}
		fmt.Fprintln(cmd.OutOrStdout(), text.Printable(line))
	}
	return nil
}

func showRevision(cmd *cobra.Command, history *daemon.History, numbers []int) error {
	s, err := history.Revision(cmd.Context(), numbers[0])
	if err != nil {
		return err
	}
	return printIndented(cmd.OutOrStdout(), s)
}

func exportRevision(cmd *cobra.Command, history *daemon.History, numbers []int) error {
	sc, err := history.Scenario(cmd.Context(), numbers[0])
	if err != nil {
		return err
	}
	return printIndented(cmd.OutOrStdout(), sc)
}

func compareRevisions(cmd *cobra.Command, history *daemon.History, numbers []int) error {
	changes, err := history.Compare(cmd.Context(), numbers[0], numbers[1])
	if err != nil {
		return err
	}
	if asJSON, _ := cmd.Flags().GetBool("json"); asJSON {
		return printIndented(cmd.OutOrStdout(), changes)
	}
	printChanges(cmd.OutOrStdout(), changes)
	return nil
}
