// Package model is a scenario indexed for the search: names become array indexes, times whole
// seconds from the start, and rates volumes a second. It is built once and then only read, by
// all threads at once.
//
// # What can be done
//
// A [Service] is one thing that can be done for a while: pump a product through a [LineUp], work a
// ship, or blend. It needs lanes, each of which serves one lot at a time: its pipes, a pump of a
// site whose limit can bind, a ship's hose. Outages and peak hours are each line-up's [Calendar].
//
// The model offers each line-up with a few strips and injections. A move may give a lot any others: [Model.Retap] makes
// a service for them, which belongs to that lot and leaves the model unchanged.
//
// # What it adds up to
//
// Whatever depends on several lots at once is an account, and a lot's flow into one is an [Entry].
// The first accounts are the tanks, whose forecasts and limits are a list of [Regime] values. Each
// of the others has a [Pricer], which turns all its entries into a [Bill]: a [Port], a [Nomination], a
// [Farm] of tanks with special rules, a site's [ShiftChanges], [PipeRules], a pipe's [Steadiness], a tank's
// [Deadlines], a [Pool] of physical tanks, and a site's [Supply] of power. A bill keeps
// shortage and faults apart from cost, so that the search can put its own price on them.
//
// [Scale] is the scenario's orders of magnitude, from which step sizes and temperatures follow.
package model
