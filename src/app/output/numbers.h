#pragma once

#include <string>

// Probabilities as text. Each function appends to `out`.
namespace oddslog {

// The shortest text that reads back as the same double. It always reads as a float: "1.0".
void write_shortest(std::string& out, double value);

// As printf's %g.
void write_significant(std::string& out, double value, int digits);

enum class Rounding { kDown, kUp };

// The same, but never on the wrong side of `value`, which is not negative.
void write_directed(std::string& out, double value, int digits, Rounding rounding);

// How many significant digits, from 3 to 8, show the width of an interval.
int interval_digits(double low, double high);

}  // namespace oddslog
