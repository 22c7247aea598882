#include "shell/dos_program.h"

#include "dos/run.h"
#include "shell/file_output.h"

namespace shell {

Result<void> run_dos_program(Context& context) {
    fs::Location program;
    TRY(context.locate(context.name, program));
    const Box<dos::Computer> pc = TRY(make_box<dos::Computer>());
    FileOutput* const output = context.output;
    const dos::Invocation invocation{program,
                                     context.tail,
                                     context.directory,
                                     context.input,
                                     output != nullptr ? output->lend() : Ref<File>(),
                                     context.in_background ? &context.errors : nullptr};
    const Result<u8> ended = dos::run_program(*pc, invocation);
    if (output != nullptr)
        output->take_back();
    context.exit_code = TRY(context.about(context.name, ended));
    return {};
}

} // namespace shell
