//go:build ignore

// Smoke writes the simulated-smoke sample: two invented sources, of which wood smoke grows with the cold.
package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

func main() {
	smoke, traffic := []float64{0.42, 0.12, 0.08, 0.06, 0.32}, []float64{0.12, 0.06, 0.30, 0.36, 0.16}
	rng, cold := rand.New(rand.NewPCG(1, 1)), 0.0
	fmt.Println("id,lat,lon,date,origin,temperature,pm25 (ug/m3),fluoranthene,benzanthracene,chrysene,benzofluoranthene,pyrene")
	for day := range 50 {
		cold = 0.6*cold + 0.8*rng.NormFloat64()
		share, mass := 1/(1+math.Exp(-0.5-cold-0.6*rng.NormFloat64())), math.Exp(3+0.3*cold+0.2*rng.NormFloat64())
		fmt.Printf("simulated,58.38,-134.57,%s,simulated,%.1f,%.1f", time.Date(1987, 1, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), -3-4*cold, mass)
		for j := range smoke {
			fmt.Printf(",%.4g", mass/1000*(share*smoke[j]+(1-share)*traffic[j])*math.Exp(0.08*rng.NormFloat64()))
		}
		fmt.Println()
	}
}
