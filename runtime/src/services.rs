//! The one list of the functions that compiled code calls.
//!
//! The runtime makes its exported functions from it, and the compiler its calls. If either side disagrees with the
//! list about a name, a number of parameters or a kind, it does not build.

/// Hands the list to the macro `$then`. A line reads `Variant = module::function(parameters) -> result;`.
///
/// Every parameter is 64 bits wide, and is one of these kinds:
///
/// - `Value`: a signed number;
/// - `Index`: a position, a length or a count;
/// - `Reads`, `Writes`: the start of a region of memory, which the service may read or may also change.
///
/// The result is a `Value`, `Nothing`, or `Never` for a service that ends the process. One that can fault takes
/// the position of its instruction. A negative step limit stands for none.
///
/// `or Replay` after the result says that the service may start a replay, so the compiler has to give one to any
/// program that calls it. One that reads input says `or PreparedReplay`: it starts a replay only if the program has
/// one, when too much input has been kept for that. A service that says neither has no means to start one.
#[macro_export]
macro_rules! with_services {
    ($then:ident) => {
        $then! {
            Exit = common::exit(status: Value) -> Never;
            /// `message` is a template for the two values.
            Fault = common::fault(message: Reads, position: Index, first: Value, second: Value) -> Never;
            /// Says that something which the compiler was sure of has turned out false.
            Bug = common::bug() -> Never;
            /// Counts `count` instructions from the position `first` on, `times` over. `left` is the steps that are left.
            TakeSteps = common::take_steps(left: Writes, first: Index, count: Index, times: Value, limit: Value) -> Nothing;
            /// Stops where those run out.
            StepLimit = common::step_limit(first: Index, count: Index, left: Index, limit: Value) -> Never;
            /// Tells a grader how many steps the program took, if one has asked.
            NoteSteps = common::note_steps(left: Value, limit: Value) -> Nothing;
            /// Gives the address of the code that `replay` starts. Input is kept from now on.
            PrepareReplay = replay::prepare_replay(entry: Index) -> Nothing;
            /// Starts the program again in other code. It gets the same input, so it repeats itself so far.
            Replay = replay::replay() -> Never or Replay;
            /// Lets a test see that the fast copy has been left.
            EnterGeneralCopy = common::enter_general_copy() -> Nothing;
            /// Sets `total` bytes: the first `count` from `source`, and the rest to zero.
            Fill = common::fill(target: Writes, source: Reads, count: Index, total: Index) -> Nothing;
            /// `width` is the bytes in a cell.
            SetCells = common::set_cells(cells: Writes, width: Index, first: Index, count: Index, value: Value) -> Nothing;
            /// Copies one cell after another, so where the two stretches overlap, a cell may be copied on again.
            CopyCells = common::copy_cells(cells: Writes, width: Index, first: Index, count: Index, from: Index) -> Nothing;
            WriteInteger = common::write_integer(value: Value) -> Nothing;
            /// `code` is a Unicode scalar value.
            WriteCharacter = common::write_character(code: Value) -> Nothing;
            WriteText = common::write_text(text: Reads, length: Index) -> Nothing;
            /// Takes input from the file that the executable's first argument names, if there is one.
            OpenInput = common::open_input() -> Nothing;
            /// Reads an integer for `latest_integer` and gives 1, or gives 0 at the end of input.
            NextInteger = common::next_integer(position: Index) -> Value or PreparedReplay;
            LatestInteger = common::latest_integer() -> Value;

            /// Has an unfinished last line get its newline, however the program ends.
            EndLastLine = gfs::end_last_line() -> Nothing;
            Log = gfs::log(value: Value) -> Nothing;
            /// Stores `value` in the cells that `indices` lists.
            Scatter = gfs::scatter(memory: Writes, indices: Reads, count: Index, value: Value) -> Nothing;
            /// Starts the program again in an interpreter with exact integers.
            Interpret = gfs::interpret(program: Reads, length: Index, revision: Value, step_limit: Value) -> Never;
            /// Makes the table of wide values. It is given what `interpret` would need, in case the table fills up.
            WideStart = gfs::wide_start(program: Reads, length: Index, revision: Value, step_limit: Value) -> Nothing;
            /// These three are the methods of `gfs::wide::Table`.
            WideStep = gfs::wide_step(position: Index, first: Value, second: Value) -> Value;
            WideCompare = gfs::wide_compare(position: Index) -> Value;
            WideFault = gfs::wide_fault(message: Reads, position: Index, first: Value, second: Value) -> Never;

            /// Memory has words of `word` bytes, and ends before the address `end`.
            EzStart = ezasm::ez_start(word: Value, end: Value) -> Nothing;
            /// The address comes as an index and an offset, so that nothing is computed for the fault alone.
            EzBadRead = ezasm::ez_bad_read(position: Index, index: Value, offset: Value) -> Never;
            EzBadWrite = ezasm::ez_bad_write(position: Index, index: Value, offset: Value) -> Never;
            /// Says why `count` words could not be pushed, the first of them at `index`.
            EzBadPush = ezasm::ez_bad_push(position: Index, index: Value, count: Value, heap_pointer: Value) -> Never;
            EzBadAlloc = ezasm::ez_bad_alloc(position: Index, size: Value) -> Never;
            EzMalloc = ezasm::ez_malloc(position: Index, size: Value, heap_pointer: Value, stack_pointer: Value) -> Value;
            EzFree = ezasm::ez_free(position: Index, address: Value) -> Nothing;
            EzPrintInteger = ezasm::ez_print_integer(value: Value) -> Nothing;
            EzPrintFloat = ezasm::ez_print_float(word: Value) -> Nothing;
            EzPrintCharacter = ezasm::ez_print_character(word: Value) -> Nothing;
            EzPrintString = ezasm::ez_print_string(memory: Reads, position: Index, address: Value, limit: Value) -> Nothing;
            EzReadInteger = ezasm::ez_read_integer(position: Index) -> Value or PreparedReplay;
            EzReadFloat = ezasm::ez_read_float(position: Index) -> Value or PreparedReplay;
            EzReadCharacter = ezasm::ez_read_character(position: Index) -> Value or PreparedReplay;
            EzReadWord = ezasm::ez_read_word(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or PreparedReplay;
            EzReadLine = ezasm::ez_read_line(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or PreparedReplay;
            EzFloatRemainder = ezasm::ez_float_remainder(dividend: Value, divisor: Value) -> Value;
            /// These four are for code that keeps the stack apart, beyond `end`. There a bad address or a lack of room may
            /// be no fault of the program's.
            EzTryMalloc = ezasm::ez_try_malloc(size: Value, heap_pointer: Value) -> Value or Replay;
            EzTryPrintString = ezasm::ez_try_print_string(memory: Reads, address: Value, limit: Value) -> Nothing or Replay;
            EzTryReadWord = ezasm::ez_try_read_word(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or Replay;
            EzTryReadLine = ezasm::ez_try_read_line(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or Replay;

            ScanInteger = minimips::scan_integer(position: Index) -> Value or PreparedReplay;
            MipsWriteString = minimips::mips_write_string(memory: Reads, position: Index, address: Value) -> Nothing;
            /// Runs the word at `address`, and gives the address of the next. `image` is the program as it was loaded.
            MipsStep = minimips::mips_step(
                memory: Writes, registers: Writes, address: Index, image: Reads, length: Index,
                step_limit: Value, steps_left: Value
            ) -> Value or PreparedReplay;

            /// `count` says how many of the two slots are meant.
            FakeWrite = fake::fake_write(count: Index, first: Value, second: Value, value: Value) -> Nothing;
        }
    };
}
