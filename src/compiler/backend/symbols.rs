//! The names in an object file: the program's functions and data, and the services that it calls.
//!
//! All are declared before any function is compiled, so that functions can be compiled side by side.

use std::collections::BTreeSet;

use cranelift_codegen::ir::{self as clif, AbiParam, ExternalName, UserExternalName};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_entity::SecondaryMap;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module as _, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use gfsc_runtime::{buffer, slow_path};
use rustc_hash::FxHashMap;

use super::{BackendError, Generator, target};
use crate::ir::{Contents, Function, Module, Op, Region, Returns, Service, Type};

/// The symbols of one module. Its replay has symbols of its own.
pub struct Symbols {
    /// The program's functions and routines, by number.
    pub functions: Vec<FuncId>,
    pub routines: Vec<FuncId>,
    /// Where the module starts: its only function, or else the [trampoline](super::driver).
    pub start: FuncId,
    /// Where the module's replay starts.
    pub replay: Option<FuncId>,
    /// The runtime's output buffer.
    pub console: DataId,
    pub stack_floor: DataId,
    services: FxHashMap<Service, FuncId>,
    /// The symbol of each region that some code names.
    regions: SecondaryMap<Region, Option<DataId>>,
}

/// An empty object file, and the symbols for each of [`Module::versions`].
pub fn declare(module: &Module, generator: &Generator) -> Result<(ObjectModule, Vec<Symbols>), BackendError> {
    let builder = ObjectBuilder::new(generator.plain.clone(), "program", default_libcall_names())
        .map_err(BackendError::from)?;
    let mut output = ObjectModule::new(builder);
    let mut all = vec![Symbols::declare(&mut output, module, "").map_err(BackendError::from)?];
    if let Some(replay) = &module.replay {
        all.push(Symbols::declare(&mut output, replay, "replay_").map_err(BackendError::from)?);
        all[0].replay = Some(all[1].start);
    }
    Ok((output, all))
}

type Declared<T> = Result<T, Box<cranelift_module::ModuleError>>;

impl Symbols {
    /// The names of the module's own code and data start with `prefix`.
    fn declare(output: &mut ObjectModule, module: &Module, prefix: &str) -> Declared<Self> {
        let own = piece_signature(output.isa());
        let mut symbols = Self {
            functions: Vec::new(),
            routines: Vec::new(),
            start: output.declare_function(&format!("gfsc_{prefix}main"), Linkage::Export, &own)?,
            replay: None,
            console: output.declare_data(buffer::SYMBOL, Linkage::Import, true, false)?,
            stack_floor: output.declare_data(slow_path::STACK_FLOOR, Linkage::Import, true, false)?,
            services: FxHashMap::default(),
            regions: SecondaryMap::new(),
        };
        if module.functions.len() == 1 && !module.functions[0].continues() {
            symbols.functions.push(symbols.start);
        } else {
            for number in 0..module.functions.len() {
                symbols.functions.push(output.declare_function(
                    &format!("{prefix}function{number}"),
                    Linkage::Local,
                    &own,
                )?);
            }
        }
        for (number, routine) in module.routines.iter().enumerate() {
            let name = format!("{prefix}routine{number}");
            let signature = routine_signature(routine);
            symbols.routines.push(output.declare_function(&name, Linkage::Local, &signature)?);
        }
        let (services, regions) = named_by(module);
        for service in services {
            let name = format!("gfsc_{}", service.name());
            let signature = service_signature(output.isa(), service);
            symbols.services.insert(service, output.declare_function(&name, Linkage::Import, &signature)?);
        }
        for region in regions {
            let data = &module.regions[region];
            let name = format!("{prefix}{}.{}", data.name, region.as_u32());
            symbols.regions[region] =
                Some(output.declare_data(&name, Linkage::Local, data.is_writable(), false)?);
        }
        Ok(symbols)
    }

    pub fn define_regions(&self, output: &mut ObjectModule, module: &Module) -> Result<(), BackendError> {
        for (region, id) in self.regions.iter().filter_map(|(region, id)| Some((region, (*id)?))) {
            define(output, id, &module.regions[region].contents)?;
        }
        Ok(())
    }

    pub fn has_driver(&self) -> bool {
        self.functions[0] != self.start
    }

    /// The symbol for each of [`Module::bodies`].
    pub fn bodies(&self) -> impl Iterator<Item = FuncId> {
        self.functions.iter().chain(&self.routines).copied()
    }

    pub fn calls(&self, service: Service) -> bool {
        self.services.contains_key(&service)
    }

    pub fn import_service(
        &self,
        function: &mut clif::Function,
        isa: &dyn TargetIsa,
        service: Service,
    ) -> clif::FuncRef {
        import_function(function, self.service(service), service_signature(isa, service))
    }

    pub fn service(&self, service: Service) -> FuncId {
        self.services[&service]
    }

    pub fn region(&self, region: Region) -> DataId {
        self.declared_region(region).expect("every region that code names is declared")
    }

    pub fn declared_region(&self, region: Region) -> Option<DataId> {
        self.regions[region]
    }
}

/// The services and regions that the code for `module` refers to.
fn named_by(module: &Module) -> (BTreeSet<Service>, BTreeSet<Region>) {
    let mut services = BTreeSet::new();
    let mut regions = BTreeSet::new();
    regions.extend(module.spilled_registers.first().map(|register| register.address.region));
    if module.has_vector_loops() {
        services.insert(Service::RequireVectors);
    }
    if module.replay.is_some() {
        services.extend([Service::PrepareReplay, Service::Replay]);
    }
    for block in module.bodies().flat_map(|function| function.blocks.values()) {
        for call in block.calls() {
            services.insert(call.service);
            regions.extend(call.regions());
        }
        for inst in &block.insts {
            regions.extend(inst.op.address().map(|address| address.region));
            if let Op::Vector(vector) = &inst.op {
                regions.extend(vector.kernel.addresses().map(|address| address.region));
            }
            if let Op::Fill(fill) = &inst.op {
                services.insert(Service::Fill);
                regions.extend([fill.start.region, fill.source]);
            }
        }
    }
    (services, regions)
}

/// Adds the table that the runtime reports faults from.
pub fn define_places(output: &mut ObjectModule, places: Vec<u8>) -> Result<(), BackendError> {
    let id = output.declare_data("gfsc_places", Linkage::Export, false, false).map_err(BackendError::from)?;
    define(output, id, &Contents::Constant(places))
}

fn define(output: &mut ObjectModule, id: DataId, contents: &Contents) -> Result<(), BackendError> {
    let mut data = DataDescription::new();
    match contents {
        Contents::Zeroed(size) => data.define_zeroinit(*size),
        Contents::Constant(bytes) => data.define(bytes.as_slice().into()),
    }
    data.set_align(if matches!(contents, Contents::Zeroed(_)) { 64 } else { 8 });
    output.define_data(id, &data).map_err(BackendError::from)
}

/// A piece takes the position to start at, and returns the token of where to go on.
pub fn piece_signature(isa: &dyn TargetIsa) -> clif::Signature {
    signature(isa, 1, true)
}

fn service_signature(isa: &dyn TargetIsa, service: Service) -> clif::Signature {
    signature(isa, service.parameters().len(), service.returns() == Returns::Value)
}

/// Only generated code calls a routine, so a routine can use Cranelift's own convention, which returns
/// several values in registers.
pub fn routine_signature(routine: &Function) -> clif::Signature {
    let word = |ty| AbiParam::new(integer_type(ty));
    clif::Signature {
        params: routine.parameters.iter().map(|formal| word(routine.vars[formal.var].ty)).collect(),
        returns: routine.results.iter().copied().map(word).collect(),
        call_conv: CallConv::Tail,
    }
}

pub fn integer_type(ty: Type) -> clif::Type {
    if ty == Type::I32 { clif::types::I32 } else { clif::types::I64 }
}

/// The signature of a service or of a piece of the program. They take and return 64-bit words.
fn signature(isa: &dyn TargetIsa, parameters: usize, has_result: bool) -> clif::Signature {
    let words = |count| vec![AbiParam::new(clif::types::I64); count];
    clif::Signature {
        params: words(parameters),
        returns: words(has_result.into()),
        call_conv: target::convention(isa),
    }
}

/// As `Module::declare_func_in_func`, but with no need for the module, and always for a direct call.
pub fn import_function(
    function: &mut clif::Function,
    id: FuncId,
    signature: clif::Signature,
) -> clif::FuncRef {
    let signature = function.import_signature(signature);
    let name =
        ExternalName::user(function.declare_imported_user_function(UserExternalName::new(0, id.as_u32())));
    function.import_function(clif::ExtFuncData { name, signature, colocated: true, patchable: false })
}

/// As [`import_function`], for data.
pub fn import_data(function: &mut clif::Function, id: DataId) -> clif::GlobalValue {
    let name =
        ExternalName::user(function.declare_imported_user_function(UserExternalName::new(1, id.as_u32())));
    function.create_global_value(clif::GlobalValueData::Symbol {
        name,
        offset: 0.into(),
        colocated: true,
        tls: false,
    })
}
