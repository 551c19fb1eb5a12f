\\ Checks what `stormer smooth --certificate FILE` writes. docs/smooth.md has the proof.
\\
\\   CERTIFICATE=FILE gp -q -f scripts/check-certificate.gp
\\
\\ It prints the bound on n and exits with 0, or names the first fault and exits with 1.
\\ The file is only data: none of it is run.
default(debugmem, 0);
default(parisizemax, 2^30);

\\ A line without the blanks and the carriage return at its end.
trimmed(text) =
{
    my(codes = Vecsmall(text), last = #codes);
    while (last && codes[last] <= 32, last--);
    if (last, strchr(codes[1..last]), "");
}

\\ The lines of the file. Those before the certificate and after it, such as the program's messages,
\\ are no part of it. It must be the only one, lest a false one pass beside a true one.
load(name) =
{
    lines = apply(trimmed, readstr(name));
    my(starts = select(text -> #strsplit(text, "stormer-smooth-certificate") > 1, lines, 1));
    need(#starts == 1, "one line `stormer-smooth-certificate` is expected");
    line = starts[1] - 1;
    \\ A byte-order mark, or the rest of a progress bar, may stand before its first word.
    lines[line + 1] = Str("stormer-smooth-certificate", strsplit(lines[line + 1], "stormer-smooth-certificate")[2]);
}

need(truth, fault) = if (!truth, error(fault));

\\ The words of the next line, after its first, which must be `key`.
words(key) =
{
    need(line++ <= #lines, "the file ends early");
    my(all = strsplit(lines[line], " "));
    need(all[1] == key, Str("`", key, "` is expected"));
    all[^1];
}

integer(word) =
{
    my(sign = 1, figures = Vec(Vecsmall(word)));
    if (#figures && figures[1] == 45, sign = -1; figures = figures[^1]);
    need(#figures && vecmin(figures) >= 48 && vecmax(figures) <= 57, "a number is expected");
    sign * fromdigits([c - 48 | c <- figures]);
}

integers(key) = [integer(word) | word <- words(key)];

positive(key) =
{
    my(all = integers(key));
    need(#all == 1 && all[1] > 0, "one positive number is expected");
    all[1];
}

\\ The argument of a + bi, where p = a^2 + b^2 and a >= b > 0.
angle(p) = my(ab = abs(qfbsolve(Qfb(1, 0, 1), p))); atan(vecmin(ab) / vecmax(ab));

\\ floor(2^scale * alpha), which must be clear of rounding.
scaled(alpha, p, scale) =
{
    localbitprec(scale + 256);
    my(x = 2^scale * alpha(p));
    need(abs(x - round(x)) > 2^-128, "a logarithm is too near a whole number");
    floor(x);
}

\\ Whether Matveev's theorem, for these primes in a field of degree d, rules out each n of at
\\ least b bits. Such an n has |Lambda| < 2^(2-b), and no exponent above its number of bits.
matveev(primes, d, b) =
{
    my(m = #primes, heights = [if (d == 2 && p == 2, Pi / 2, log(p)) | p <- primes]);
    my(K = 3 * 30^(m + 4) * (m + 1)^5.5 * d^2 * (1 + log(d)) * vecprod(heights));
    (b - 2) * log(2) > K * (1 + log(m * b));
}

check() =
{
    need(words("stormer-smooth-certificate") == ["1"], "the version is unknown");
    my(value = words("value"), pairs = value == ["n(n+1)"]);
    need(pairs || value == ["n^2+1"], "the value is unknown");
    my(given = integers("primes"));
    need(given == Set(given), "the primes do not ascend");
    foreach(given, p, need(isprime(p) && (pairs || p % 4 != 3), Str(p, " is no prime of the value")));
    my(primes = if (pairs, given, setunion([2], given)), m = #primes);
    need(m > 0, "there are no primes");

    my(b = positive("bits"));
    need(matveev(primes, if (pairs, 1, 2), b), "Matveev's theorem does not give this bound");
    while (line >= #lines || lines[line + 1] != "end",
        my(scale = positive("scale"), E = matrix(m, m), A = matrix(m, m));
        for (i = 1, m,
            my(row = integers("row"));
            need(#row == m, "the row has the wrong length");
            E[i, ] = row;
            A[i, i] = logint(primes[i]^64, 2);
            A[i, 1] = scaled(if (pairs, log, angle), primes[i], scale));
        need(abs(matdet(E)) == 1, "the rows are no basis");
        \\ No vector of the lattice is shorter than the least Gram-Schmidt vector.
        my(V = E * A, Q = qfgaussred(V * V~), shortest = vecmin(vector(m, i, Q[i, i])));
        my(spare = floor(shortest) - if (pairs, 2, 4) * (64 * b)^2, gap = positive("gap"));
        need(spare > 0 && gap == sqrtint(spare) - 2 * b, "the lattice does not give this gap");
        b = positive("bits");
        need(b == max(1, scale - logint(gap, 2)), "the gap does not give this bound"));
    print("each n whose ", value[1], " is made of ", given, " is below 2^", b);
}

{
    line = 0;
    iferr(
        need(getenv("CERTIFICATE"), "CERTIFICATE must name a file");
        load(getenv("CERTIFICATE"));
        check(),
        fault,
        my(cause = if (errname(fault) == "e_USER", component(fault, 1)[1], fault));
        my(message = Str("check-certificate.gp: line ", line, ": ", cause));
        \\ Another error here would skip the exit status.
        iferr(write("/dev/stderr", message), unwritable, print(message));
        quit(1));
    quit(0);
}
