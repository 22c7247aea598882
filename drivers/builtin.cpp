#include "drivers/builtin.h"

StringView arguments_of(const InitRequest& request) {
    const u8* line = request.arguments;
    usize length = 0;
    while (line != nullptr && line[length] != '\r' && line[length] != '\n' && line[length] != 0)
        length++;
    const StringView text = StringView(ConstBytes(line, length)).trimmed();
    return text.substr(min(min(text.find(' '), text.find('\t')), text.size())).trimmed();
}

StringView take_argument(StringView& text) {
    text = text.trimmed();
    const StringView word =
        text.substr(0, min(min(text.find(' '), text.find('\t')), text.find('/', 1)));
    text = text.substr(word.size());
    return word;
}

RequestStatus ImmediateDevice::refuse(const Error& why) {
    refusal_ = why;
    return DeviceError::general_failure;
}

void ImmediateDevice::interrupt() {
    RequestHeader& request = *first_request();
    refusal_ = {};
    complete(request, request.length < sizeof request ? DeviceError::bad_length : serve(request));
}

Error ImmediateDevice::explain(DeviceError error) const {
    return refusal_.code != Errc::none ? refusal_ : to_error(error);
}
