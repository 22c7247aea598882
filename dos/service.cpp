#include "dos/service.h"

namespace dos {

namespace {
const ServiceTable* first_table = nullptr;
}

ServiceTable::ServiceTable(Span<const Service> services)
    : services_(services), next_(replace(first_table, this)) {}

const Service* ServiceTable::find(u8 interrupt, u8 function) {
    for (const ServiceTable* table = first_table; table != nullptr; table = table->next_)
        for (const Service& service : table->services_)
            if (service.interrupt == interrupt &&
                (service.function == function || service.function == Service::any_function))
                return &service;
    return nullptr;
}

bool ServiceTable::serves(u8 interrupt) {
    for (const ServiceTable* table = first_table; table != nullptr; table = table->next_)
        for (const Service& service : table->services_)
            if (service.interrupt == interrupt)
                return true;
    return false;
}

} // namespace dos
