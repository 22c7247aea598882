#include "shell/cd_argument.h"

namespace shell {

namespace {

StringView take_name(Context& context) {
    StringView name = context.directory.view().substr(0, 2);
    if (!context.arguments.empty() && is_drive_name(context.arguments[0])) {
        name = context.arguments[0];
        context.arguments = context.arguments.subspan(1);
    }
    return name;
}

} // namespace

Result<Ref<fs::Drive>> take_drive(Context& context) {
    const StringView name = take_name(context);
    return context.about(name, fs::drive(name[0]));
}

Result<Ref<fs::CdDrive>> take_cd_drive(Context& context) {
    const StringView name = take_name(context);
    const Ref<fs::Drive> drive = TRY(context.about(name, fs::drive(name[0])));
    if (drive->as_cd() == nullptr)
        return context.fail(name, {Errc::no_such_drive, "not a CD drive"});
    return Ref<fs::CdDrive>(drive->as_cd());
}

} // namespace shell
