//! The names in an object file: the program's functions and data, and the services that it calls.
//!
//! All are declared before any function is compiled, so that functions can be compiled side by side.

use std::collections::hash_map::Entry;

use cranelift_codegen::ir::{self as clif, AbiParam, ExternalName, UserExternalName};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_entity::SecondaryMap;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module as _, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use rustc_hash::FxHashMap;

use super::{BackendError, Generator};
use crate::ir::{Contents, Function, Module, Op, Region, Returns, Service, Terminator, Type};

pub struct Symbols {
    /// The program's functions, by number.
    pub functions: Vec<FuncId>,
    pub routines: Vec<FuncId>,
    /// `gfsc_main`, unless that is the program's only function.
    pub driver: Option<FuncId>,
    /// The runtime's output buffer.
    pub console: DataId,
    services: FxHashMap<Service, FuncId>,
    /// Only the regions that some code names.
    regions: SecondaryMap<Region, Option<DataId>>,
}

impl Symbols {
    pub fn declare(module: &Module, generator: &Generator) -> Result<(ObjectModule, Self), BackendError> {
        let builder = ObjectBuilder::new(generator.plain.clone(), "program", default_libcall_names())
            .map_err(BackendError::from)?;
        let mut output = ObjectModule::new(builder);
        let console = output
            .declare_data(gfsc_runtime::buffer::SYMBOL, Linkage::Import, true, false)
            .map_err(BackendError::from)?;
        let mut symbols = Self {
            console,
            functions: Vec::new(),
            routines: Vec::new(),
            driver: None,
            services: FxHashMap::default(),
            regions: SecondaryMap::new(),
        };
        symbols.declare_all(&mut output, module).map_err(BackendError::from)?;
        Ok((output, symbols))
    }

    fn declare_all(
        &mut self,
        output: &mut ObjectModule,
        module: &Module,
    ) -> Result<(), Box<cranelift_module::ModuleError>> {
        let own = signature(output.isa(), 1, true);
        let main = output.declare_function("gfsc_main", Linkage::Export, &own)?;
        if module.functions.len() == 1 && !module.functions[0].continues() {
            self.functions.push(main);
        } else {
            self.driver = Some(main);
            for number in 0..module.functions.len() {
                self.functions.push(output.declare_function(
                    &format!("function{number}"),
                    Linkage::Local,
                    &own,
                )?);
            }
        }
        for (number, routine) in module.routines.iter().enumerate() {
            let (name, signature) = (format!("routine{number}"), routine_signature(routine));
            self.routines.push(output.declare_function(&name, Linkage::Local, &signature)?);
        }
        let (mut services, mut regions) =
            (Vec::new(), Vec::from_iter(module.homes.first().map(|home| home.address.region)));
        for block in module.bodies().flat_map(|function| function.blocks.values()) {
            let last = if let Terminator::Stop(call) = &block.terminator { Some(call) } else { None };
            for call in block.insts.iter().filter_map(|inst| inst.op.call()).chain(last) {
                services.push(call.service);
                regions.extend(call.regions());
            }
            for inst in &block.insts {
                regions.extend(inst.op.address().map(|address| address.region));
                if let Op::Fill(fill) = &inst.op {
                    services.push(Service::Fill);
                    regions.extend([fill.start.region, fill.source]);
                }
            }
            for service in services.drain(..) {
                if let Entry::Vacant(entry) = self.services.entry(service) {
                    let (name, signature) =
                        (format!("gfsc_{}", service.name()), service_signature(output.isa(), service));
                    entry.insert(output.declare_function(&name, Linkage::Import, &signature)?);
                }
            }
            for region in regions.drain(..) {
                if self.regions[region].is_none() {
                    let data = &module.regions[region];
                    let name = format!("{}.{}", data.name, region.as_u32());
                    self.regions[region] =
                        Some(output.declare_data(&name, Linkage::Local, data.is_writable(), false)?);
                }
            }
        }
        Ok(())
    }

    pub fn define_data(
        &self,
        output: &mut ObjectModule,
        module: &Module,
        places: Vec<u8>,
    ) -> Result<(), BackendError> {
        let places_id =
            output.declare_data("gfsc_places", Linkage::Export, false, false).map_err(BackendError::from)?;
        let places = Contents::Constant(places);
        let regions =
            self.regions.iter().filter_map(|(region, id)| Some(((*id)?, &module.regions[region].contents)));
        for (id, contents) in regions.chain([(places_id, &places)]) {
            let mut data = DataDescription::new();
            match contents {
                Contents::Zeroed(size) => data.define_zeroinit(*size),
                Contents::Constant(bytes) => data.define(bytes.as_slice().into()),
            }
            data.set_align(if matches!(contents, Contents::Zeroed(_)) { 64 } else { 8 });
            output.define_data(id, &data).map_err(BackendError::from)?;
        }
        Ok(())
    }

    /// One for each of [`Module::bodies`].
    pub fn bodies(&self) -> impl Iterator<Item = FuncId> {
        self.functions.iter().chain(&self.routines).copied()
    }

    pub fn service(&self, service: Service) -> FuncId {
        self.services[&service]
    }

    pub fn region(&self, region: Region) -> DataId {
        self.regions[region].expect("every region that code names is declared")
    }
}

pub fn service_signature(isa: &dyn TargetIsa, service: Service) -> clif::Signature {
    signature(isa, service.parameters().len(), service.returns() == Returns::Value)
}

/// Only our own code calls a routine, so it can use Cranelift's own convention, which returns several registers.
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

/// Everything else that compiled code calls takes and returns 64-bit words.
pub fn signature(isa: &dyn TargetIsa, parameters: usize, has_result: bool) -> clif::Signature {
    let words = |count| vec![AbiParam::new(clif::types::I64); count];
    clif::Signature {
        params: words(parameters),
        returns: words(has_result.into()),
        call_conv: isa.default_call_conv(),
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

/// The same for data.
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
