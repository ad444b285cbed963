// Package systemtest holds no code, only the tests that run the built program
// against real NATS and InfluxDB servers, each in a process of its own. The long
// ones have the build tag chaos, and print their figures.
package systemtest
