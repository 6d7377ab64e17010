#pragma once

#include <memory>

#include "base/context.h"
#include "base/function_ref.h"

namespace oddslog {

// A part of a table on its way into the database. An object is used for many parts in turn.
class Piece {
 public:
  virtual ~Piece() = default;

  // Takes the next part of the input, and says whether more follows. Runs one at a time.
  virtual bool read() = 0;
  // Checks and interns the part. Runs beside any other step of other pieces.
  virtual void parse() = 0;
  // Adds the result to the table. Runs one at a time, in the order of reading.
  virtual void commit() = 0;
};

// Takes the whole input through those steps. Of several errors it throws the one that comes first
// in the input, whatever the threads. An input of one piece starts no thread.
void run_pipeline(FunctionRef<std::unique_ptr<Piece>()> make_piece, const Context& context);

}  // namespace oddslog
