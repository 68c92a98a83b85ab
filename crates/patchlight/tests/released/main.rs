//! Programs that were written against each release. They are never edited: if one stops compiling or
//! passing, the library has broken its promise.

mod b8b1fcb {
    mod embed;
    mod examples;

    /// It needs only to compile: it would take the test's arguments for its own.
    const _: fn() -> Result<(), Box<dyn std::error::Error>> = embed::main;
}
