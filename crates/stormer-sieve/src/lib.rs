//! Sieves over n^2+1: primes with their roots of -1, windows, the tail, exact factoring.
