//! The one list of the functions that compiled code calls.
//!
//! An executable's exported functions, the compiler's calls and the IR interpreter's dispatch are all made from it. A
//! service that disagrees with the list about its parameters or its result does not build.

/// Hands the list to the macro `$then`. A line reads `Variant = function(parameters) -> result;`.
///
/// Every parameter is 64 bits wide, and is one of these kinds:
///
/// - `Value`: a signed number;
/// - `Index`: a position, a length or a count;
/// - `Reads`, `Writes`: the start of a region of memory, which the service may read or may also change.
///
/// The result is a `Value`, `Nothing`, or `Never` for a service that ends the process. A service that can
/// fault takes the position of its instruction. A negative step limit stands for none.
///
/// `or Replay` after the result says that the service may start a replay, so the compiler has to give a
/// replay to any program that calls it. A service that reads input says `or PreparedReplay`: it starts a
/// replay only if the program has one, when too much input has been kept for that. A service that says
/// neither has no means to start one.
#[macro_export]
macro_rules! with_services {
    ($then:ident) => {
        $then! {
            Exit = exit(status: Value) -> Never;
            /// `message` is a template for the two values.
            Fault = fault(message: Reads, position: Index, first: Value, second: Value) -> Never;
            /// Says that something which the compiler was sure of has turned out false.
            Bug = bug() -> Never;
            /// Consumes fuel for `count` instructions from the position `first` on, `times` over. `left`
            /// holds the fuel.
            TakeSteps = take_steps(left: Writes, first: Index, count: Index, times: Value, limit: Value) -> Nothing;
            /// Stops at the instruction where the fuel runs out, among `count` from the position `first` on.
            StepLimit = step_limit(first: Index, count: Index, left: Index, limit: Value) -> Never;
            /// Tells a grader how many steps the program took, if one has asked.
            NoteSteps = note_steps(left: Value, limit: Value) -> Nothing;
            /// Gives the address of the code that `replay` starts. Input is kept from now on.
            PrepareReplay = prepare_replay(entry: Index) -> Nothing;
            /// Starts the program again in code that does not speculate. That code gets the same input, so it
            /// repeats the run so far.
            Replay = replay() -> Never or Replay;
            /// Starts the replay unless the processor has the instructions that vector loops are compiled to.
            RequireVectors = require_vectors() -> Nothing or Replay;
            /// Lets a test see that the fast copy has been left.
            EnterGeneralCopy = enter_general_copy() -> Nothing;
            /// Sets `total` bytes: the first `count` from `source`, and the rest to zero.
            Fill = fill(target: Writes, source: Reads, count: Index, total: Index) -> Nothing;
            WriteInteger = write_integer(value: Value) -> Nothing;
            /// `code` is a Unicode scalar value.
            WriteCharacter = write_character(code: Value) -> Nothing;
            WriteText = write_text(text: Reads, length: Index) -> Nothing;
            /// Takes input from the file that the executable's first argument names, if there is one.
            OpenInput = open_input() -> Nothing;
            /// Reads an integer for `latest_integer` and gives 1, or gives 0 at the end of input.
            NextInteger = next_integer(position: Index) -> Value or PreparedReplay;
            LatestInteger = latest_integer() -> Value;

            /// Has an unfinished last line get its newline, however the program ends.
            EndLastLine = end_last_line() -> Nothing;
            Log = log(value: Value) -> Nothing;
            /// Stores `value` in the cells that `indices` lists.
            Scatter = scatter(memory: Writes, indices: Reads, count: Index, value: Value) -> Nothing;
            /// Starts the program again in an interpreter with exact integers.
            Interpret = interpret(program: Reads, length: Index, revision: Value, step_limit: Value) -> Never;
            /// Makes the table of wide values. It is given what `interpret` would need, in case the table fills up.
            WideStart = wide_start(program: Reads, length: Index, revision: Value, step_limit: Value) -> Nothing;
            /// This and the next two are the methods of `gfs::wide::Table`.
            WideStep = wide_step(position: Index, first: Value, second: Value) -> Value;
            WideCompare = wide_compare(position: Index) -> Value;
            WideFault = wide_fault(message: Reads, position: Index, first: Value, second: Value) -> Never;

            /// Memory has words of `word` bytes, and ends before the address `end`.
            EzStart = ez_start(word: Value, end: Value) -> Nothing;
            /// The address comes as an index and the bytes above that, so that nothing is computed for the fault alone. The
            /// source has written it as `offset(register)`.
            EzBadRead = ez_bad_read(position: Index, index: Value, above: Value, register: Index, offset: Value) -> Never;
            EzBadWrite = ez_bad_write(position: Index, index: Value, above: Value, register: Index, offset: Value) -> Never;
            /// Says why `count` words could not be pushed, the first of them at `index`.
            EzBadPush = ez_bad_push(position: Index, index: Value, count: Value, heap_pointer: Value) -> Never;
            EzBadAlloc = ez_bad_alloc(position: Index, size: Value) -> Never;
            EzMalloc = ez_malloc(position: Index, size: Value, heap_pointer: Value, stack_pointer: Value) -> Value;
            EzFree = ez_free(position: Index, address: Value) -> Nothing;
            EzPrintInteger = ez_print_integer(value: Value) -> Nothing;
            EzPrintFloat = ez_print_float(word: Value) -> Nothing;
            EzPrintCharacter = ez_print_character(word: Value) -> Nothing;
            EzPrintString = ez_print_string(memory: Reads, position: Index, address: Value, limit: Value) -> Nothing;
            EzReadInteger = ez_read_integer(position: Index) -> Value or PreparedReplay;
            EzReadFloat = ez_read_float(position: Index) -> Value or PreparedReplay;
            EzReadCharacter = ez_read_character(position: Index) -> Value or PreparedReplay;
            EzReadWord = ez_read_word(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or PreparedReplay;
            EzReadLine = ez_read_line(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or PreparedReplay;
            EzFloatRemainder = ez_float_remainder(dividend: Value, divisor: Value) -> Value;
            /// These four services are for speculative code, which keeps the stack apart from memory. There a
            /// bad address or a lack of room may be no fault of the program's, so they ask for a replay
            /// instead.
            EzTryMalloc = ez_try_malloc(size: Value, heap_pointer: Value) -> Value or Replay;
            EzTryPrintString = ez_try_print_string(memory: Reads, address: Value, limit: Value) -> Nothing or Replay;
            EzTryReadWord = ez_try_read_word(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or Replay;
            EzTryReadLine = ez_try_read_line(
                memory: Writes, position: Index, address: Value, limit: Value
            ) -> Nothing or Replay;

            ScanInteger = scan_integer(position: Index) -> Value or PreparedReplay;
            /// `message` is a template for `sum`. The rest are the fields of a `minimips::Address`.
            MipsBadAddress = mips_bad_address(
                message: Reads, position: Index, sum: Value, base: Index, offset: Value, offset_register: Index
            ) -> Never;
            MipsWriteString = mips_write_string(memory: Reads, position: Index, address: Value) -> Nothing;
            /// Runs the word at `address`, and gives the address of the next. `image` is the program as it was loaded.
            MipsStep = mips_step(
                memory: Writes, registers: Writes, address: Index, image: Reads, length: Index,
                step_limit: Value, steps_left: Value
            ) -> Value or PreparedReplay;

            /// `count` says how many of the two slots are meant.
            FakeWrite = fake_write(count: Index, first: Value, second: Value, value: Value) -> Nothing;
        }
    };
}
