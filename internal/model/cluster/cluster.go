// Package cluster sorts sites into groups. Groups are numbered from 0, in the order of their first members.
package cluster

import (
	"math"
	"math/rand/v2"
	"slices"
)

// KMeans groups rows, which may have gaps (NaN), by their mean squared difference. It keeps the best of several seeded starts.
func KMeans(rows [][]float64, k int, seed uint64) (best []int) {
	const starts, mostRounds = 20, 100
	rng, least := rand.New(rand.NewPCG(seed, 0)), math.Inf(1)
	for range starts {
		centres, groups, total := make([][]float64, min(k, len(rows))), make([]int, len(rows)), 0.0
		for g, i := range rng.Perm(len(rows))[:len(centres)] {
			centres[g] = slices.Clone(rows[i])
		}
		for round, moved := 0, true; moved && round < mostRounds; round++ {
			moved, total = round == 0, 0
			for i, row := range rows {
				nearest, distance := 0, math.MaxFloat32
				for g, centre := range centres {
					if d := meanSquare(row, centre); d < distance {
						nearest, distance = g, d
					}
				}
				moved, groups[i], total = moved || nearest != groups[i], nearest, total+distance
			}
			recentre(centres, rows, groups)
		}
		if total < least {
			least, best = total, groups
		}
	}
	return renumber(best)
}

func meanSquare(a, b []float64) float64 {
	var sum, n float64
	for i, v := range a {
		if d := v - b[i]; !math.IsNaN(d) {
			sum, n = sum+d*d, n+1
		}
	}
	return sum / n
}

func recentre(centres, rows [][]float64, groups []int) {
	for g, centre := range centres {
		for t := range centre {
			var sum, n float64
			for i, row := range rows {
				if groups[i] == g && !math.IsNaN(row[t]) {
					sum, n = sum+row[t], n+1
				}
			}
			centre[t] = sum / n
		}
	}
}

// Ward merges n sites until k groups are left, each time the two whose merging adds least to the sum of squares.
func Ward(n, k int, squaredDistance func(i, j int) float64) []int {
	cost, groups, sizes := make([][]float64, n), make([]int, n), slices.Repeat([]float64{1}, n)
	for i := range n {
		cost[i], groups[i] = make([]float64, n), i
		for j := range i {
			cost[i][j] = squaredDistance(i, j)
			cost[j][i] = cost[i][j]
		}
	}
	alive := slices.Clone(groups)
	for len(alive) > max(k, 1) {
		a, b, least := alive[0], alive[1], math.Inf(1)
		for at, i := range alive {
			for _, j := range alive[:at] {
				if cost[i][j] < least {
					a, b, least = j, i, cost[i][j]
				}
			}
		}
		alive = slices.DeleteFunc(alive, func(i int) bool { return i == b })
		for _, i := range alive { // Lance and Williams's update
			cost[a][i] = ((sizes[a]+sizes[i])*cost[a][i] + (sizes[b]+sizes[i])*cost[b][i] - sizes[i]*least) / (sizes[a] + sizes[b] + sizes[i])
			cost[i][a] = cost[a][i]
		}
		sizes[a] += sizes[b]
		for i, g := range groups {
			if g == b {
				groups[i] = a
			}
		}
	}
	return renumber(groups)
}

func renumber(groups []int) []int {
	var seen []int
	for i, g := range groups {
		if !slices.Contains(seen, g) {
			seen = append(seen, g)
		}
		groups[i] = slices.Index(seen, g)
	}
	return groups
}
