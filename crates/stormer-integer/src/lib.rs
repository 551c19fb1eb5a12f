//! Primality, factoring and square roots of -1 for integers of up to 120 bits.
