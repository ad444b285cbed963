package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/linefill/linefill/examples"
	"github.com/linefill/linefill/state/network"
	"github.com/linefill/linefill/state/workbook"
)

func init() { commands = append(commands, newExportCommand) }

func newExportCommand() *cobra.Command {
	var out string
	var force bool
	command := &cobra.Command{
		Use:   "export [SCENARIO] --out PATH",
		Short: "Write a scenario as a workbook, CSV tables, YAML or JSON",
		Long: `Write a scenario in the format that the ending of --out names: .xlsx, .yaml or
.json, or a folder of CSV tables for no ending. Every command reads all four.

Without SCENARIO it writes a synthetic network of nine sites to start from.`,
		Example: `  linefill export --out network.xlsx
  linefill export network.yaml --out tables
  linefill export network.xlsx --out network.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			sc, err := scenarioOrSample(args)
			if err != nil {
				return err
			}
			err = workbook.Save(out, sc, force)
			if errors.Is(err, os.ErrExist) {
				return fmt.Errorf("%w; pass --force to replace it", err)
			}
			if err == nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "wrote", out)
			}
			return err
		},
	}
	command.Flags().StringVarP(&out, "out", "o", "", "file or folder to write")
	command.Flags().BoolVar(&force, "force", false, "replace files that exist")
	cobra.CheckErr(command.MarkFlagRequired("out"))
	return command
}

func scenarioOrSample(args []string) (*network.Scenario, error) {
	if len(args) > 0 {
		return loadScenario(args[0])
	}
	const sample = "cases/light-9.json"
	data, err := examples.Files.ReadFile(sample)
	if err != nil {
		return nil, err
	}
	return network.Parse(sample, data)
}
