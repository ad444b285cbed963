package tuning

// Default is the parameters that the planner runs with.
func Default() Params {
	return Params{
		Scale: Scale{
			LotsPerHorizon: 6, LotsPerTank: 3, UnitsPerLot: 2000, SmallestLot: 1.0 / 400,
			Reversal: 1.0 / 6, DecisionVolume: 1.0 / 8, Shortage: 1e-4, FinestPrice: 0.01,
		},
		Taps:    Taps{Gains: []float64{0.25, 0.5, 0.75, 1.25, 1.5, 2}, Heights: []float64{1, 0.5}},
		Faults:  Faults{Pipe: 1.0 / 8, Berth: 1.0 / 16, BerthWait: 0.25, BerthHours: 48},
		Change:  Change{Share: 0.03, Nearness: 4, HalfHours: 48, Frozen: 4, EdgeHours: 2, ShiftHours: 13, Order: 1, SameVolume: 0.04, SameRate: 0.002},
		Placing: Placing{Ripple: 8, Displaced: 2, LongRipple: 2000, RetryDelay: 0.25, Retries: 20},
		Moves: Moves{
			RegionPipes: 32, PipeShare: 6,
			Burst: 256, BurstLanes: 32, BurstAccounts: 20, BurstTroubled: 3, BurstFrom: 8,
		},
		Shares: Shares{
			Aim:              Share{30, 20, 20},
			Add:              Share{1, 0, 4},
			Shift:            Share{4, 8, 8},
			CloseGap:         Share{1, 6, 3},
			ChangeRate:       Share{4, 5, 1},
			MoveHandover:     Share{1, 4, 0},
			ShiftBlock:       Share{1, 2, 3},
			Resize:           Share{10, 14, 10},
			Drop:             Share{3, 2, 4},
			MoveInterface:    Share{6, 6, 5},
			MoveVolume:       Share{10, 14, 8},
			ResizeChain:      Share{4, 6, 4},
			Align:            Share{3, 3, 1},
			ChangeService:    Share{18, 2, 6},
			Split:            Share{3, 3, 5},
			Relocate:         Share{2, 1, 3},
			Swap:             Share{4, 2, 4},
			Merge:            Share{5, 5, 4},
			Reroute:          Share{20, 8, 2},
			CrossRoutes:      Share{6, 1, 0},
			SwapDestinations: Share{15, 1, 0},
			Resequence:       Share{0, 1, 10},
			Steer:            Share{4, 4, 4},
			Retap:            Share{30, 30, 30},
			Join:             Share{15, 15, 15},
			MatchRate:        Share{12, 12, 12},
			Stagger:          Share{8, 8, 8},
			FitToTariff:      Share{8, 8, 8},
			Restore:          Share{10, 10, 10},
		},
		Odds: Odds{Sometimes: 3, Seldom: 4, Rarely: 8},
		Steps: Steps{
			Volume: Spread{2, 7}, WarmVolume: Spread{2, 5}, Lot: Spread{2, 5}, Relief: Spread{1, 4}, Need: Spread{4, 5}, Stagger: Spread{1, 7},
			Time: Spread{5, 7}, GridTime: Spread{4, 6}, Handover: 0.25, Flush: 0.125,
			Rate: Spread{0.6, 5}, Tap: Spread{1, 9}, ShipSlowing: 0.75, FixedRate: 0.9, Plug: 0.25, Transits: 3,
		},
		Tries: Tries{Lanes: 4, Services: 8, Changed: 8, Plugs: 3, Variants: 3, Hops: 3, LotsBack: 3, Block: 5, Resequenced: 9},
		Cooling: Cooling{
			Build: 0.75, SmoothedBuild: 0.45, Rework: 0.25, Mend: 0.05,
			Knee: 0.72, KneeTemperature: 0.18, SmoothedKnee: 0.11, KneeShare: 0.4, Final: 0.1,
			MinSweep: 200, SweepPerAccount: 10, MinSweeps: 75, ShortSweep: 40,
		},
		Penalties: Penalties{
			Initial: 2, Least: 0.55, Rise: 1.013, Fall: 0.993, Sweeps: 1500, MaxPace: 20,
			Fault: 1.5, MaxFault: 1e4, RampFrom: 0.9, RampUntil: 0.98, FirstBand: 0.01, FullBand: 0.78, RelaxAbove: 0.18, Lot: 0.5,
		},
		Smoothing: Smoothing{Width: 25, FadeFrom: 0.55, FadeUntil: 0.9, Rate: 0.013},
		Population: Population{
			Moves: 100, SmoothedMoves: 240, Growth: 1.5, MinMoves: 150_000, MinLots: 4, MinSize: 150,
			Generations: 30, MinLength: 0.25, MaxMembers: 32, Ample: 1.5, ColdShare: 0.25,
		},
		Restarts: Restarts{Until: 0.96, Reheating: 0.1, ReheatLength: 1.0 / 3, Coolest: 0.1, Elsewhere: 4},
		Windows:  Windows{Hours: 720, Lots: 24, Kept: 2.0 / 3, MinCount: 3, Share: 0.85},
		Puzzle:   Puzzle{MaxCells: 64, MaxTanks: 600, MinWidth: 16, MaxWidth: 1 << 15, MaxPushes: 1 << 21, Share: 0.5},
	}
}
