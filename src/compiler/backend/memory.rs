//! Every load and store that the back end writes.
//!
//! Each must name an *alias region*. Cranelift 0.135 can delete a store that has none although a later load
//! or call reads it, so this is a matter of right answers and not only of speed. Clippy refuses Cranelift's
//! own methods for loads and stores outside this file.

#![expect(clippy::disallowed_methods, reason = "this is the one place for loads and stores")]

use cranelift_codegen::ir::{self as clif, AliasRegionData, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::FunctionBuilder;

use crate::ir::Region;

/// A piece of memory that shares no byte with any other.
#[derive(Clone, Copy)]
pub enum Area {
    Region(Region),
    /// The runtime's own statics.
    Runtime,
}

/// The bytes at `pointer + offset`, which must be inside `area`.
#[derive(Clone, Copy)]
pub struct Location {
    pub area: Area,
    pub pointer: Value,
    pub offset: i32,
}

impl Location {
    pub fn load(self, builder: &mut FunctionBuilder<'_>, ty: clif::Type) -> Value {
        let flags = self.flags(builder);
        builder.ins().load(ty, flags, self.pointer, self.offset)
    }

    pub fn store(self, builder: &mut FunctionBuilder<'_>, value: Value) {
        let flags = self.flags(builder);
        builder.ins().store(flags, value, self.pointer, self.offset);
    }

    pub fn store_low_byte(self, builder: &mut FunctionBuilder<'_>, value: Value) {
        let flags = self.flags(builder);
        builder.ins().istore8(flags, value, self.pointer, self.offset);
    }

    /// The flags of an access. Addresses have been checked, so no access traps. EzASM's addresses need not be
    /// aligned.
    fn flags(self, builder: &mut FunctionBuilder<'_>) -> MemFlagsData {
        // Cranelift gives the same region for the same number.
        let (user_id, description) = match self.area {
            Area::Runtime => (0, "runtime"),
            Area::Region(region) => (1 + region.as_u32(), "data"),
        };
        let data = AliasRegionData { user_id, description: description.into() };
        let region = builder.func.dfg.alias_regions.insert(data);
        MemFlagsData::new().with_notrap().with_alias_region(Some(region))
    }
}
