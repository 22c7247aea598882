#include "dos/installed/host.h"

#include "dos/devices/chain.h"
#include "dos/installed/link.h"
#include "fs/install.h"
#include "kernel/cpu.h"
#include "kernel/log.h"

namespace dos {

namespace {

constexpr FarPointer empty_routine = Host::packet + 0x300;
constexpr FarPointer stack_top = Host::packet + 0x2000;
constexpr usize entries[] = {offsetof(RealHeader, strategy), offsetof(RealHeader, interrupt)};
constexpr u8 timer_vector = 0x08, user_timer_vector = 0x1C;
constexpr Milliseconds timer_poll = 24; // so that no tick of 55 ms is missed

Host* newest = nullptr;

bool has_own_handler(const Computer& pc, u8 number) {
    return !pc.vector(number).is_null() && pc.vector(number).segment != rom_segment;
}

} // namespace

Host::Host() : next_(replace(newest, this)) {}

Host::~Host() {
    Host** link = &newest;
    while (*link != this)
        link = &(*link)->next_;
    *link = next_;
}

Result<void> Host::power_on(StringView name, StringView directory) {
    name_ = name;
    pc_ = TRY(make_box<Computer>());
    pc_->bios.serve_a_driver();
    TRY(pc_->power_on());
    TRY(pc_->files.start({}, {}, directory));
    pc_->files.give_standard_handles(root_psp);
    pc_->memory.put(empty_routine, Proxy::retf);
    return {};
}

template <class Work>
Result<void> Host::run(Wait wait, Work work) {
    for (const InterruptLock lock; runner_ != 0 && !tasks::cancelled();)
        tasks::sleep_on(&runner_);
    if (is_dropped())
        return why_dropped();
    if (tasks::cancelled())
        return tasks::cancelled_error;

    runner_ = tasks::current();
    wait_ = wait;
    pc_->bios.has_waited_for_person = false;
    pc_->cpu = {};
    pc_->cpu.ss = stack_top.segment;
    pc_->cpu.sp = stack_top.offset;
    watchdog_.start(patience);
    const Result<void> result = work(pc_->cpu);
    watchdog_.stop();
    runner_ = 0;
    tasks::wake(&runner_);

    if (is_dropped()) // the cancel was the watchdog's
        tasks::clear_cancel();
    else if (pc_->is_stopping())
        drop({Errc::device_fault, "it tried to end, as only a program may"});
    else if (!result && result.error().code != Errc::cancelled)
        drop(result.error());
    return is_dropped() ? why_dropped() : result;
}

// A timer, because the driver may be stuck in a service, where the monitor has no say.
void Host::on_deadline() {
    if (wait_ == Wait::for_a_person && replace(pc_->bios.has_waited_for_person, false))
        watchdog_.start(patience);
    else
        drop({Errc::device_fault, "it gave no answer in {} s", patience / 1000});
}

Result<void> Host::call(FarPointer header, AnyRequest& request, Wait wait) {
    return run(wait, [&](Cpu& cpu) -> Result<void> {
        request.header.status = {};
        request.header.next_in_system = request.header.next_for_device = nullptr;
        pc_->memory.put(packet, request);
        for (const usize entry : entries) {
            cpu.ds = header.segment;
            cpu.si = header.offset;
            cpu.es = packet.segment;
            cpu.bx = packet.offset;
            TRY(pc_->call_far(far(header.segment, pc_->memory.get<Le16>(header + entry))));
        }
        request = pc_->memory.get<AnyRequest>(packet);
        return {};
    });
}

Host* Host::with_handler(u8 number) {
    for (Host* host = newest; host != nullptr; host = host->next_)
        if (host->task_ != 0 && !host->is_dropped() && host->runner_ != tasks::current() &&
            has_own_handler(*host->pc_, number))
            return host;
    return nullptr;
}

Result<void> Host::forward(u8 number, Cpu& caller) {
    const Ref<Host> held(this);
    const auto hand_over = [](const Cpu& from, Cpu& to) {
        const Cpu old = replace(to, from);
        to.ss = old.ss;
        to.esp = old.esp;
        to.jump(old.next_instruction());
        to.set(interrupt_flag, old.has(interrupt_flag));
        to.set(trap_flag, old.has(trap_flag));
    };
    return run(Wait::for_a_person, [&](Cpu& cpu) -> Result<void> {
        hand_over(caller, cpu);
        TRY(pc_->call_interrupt(number));
        hand_over(cpu, caller);
        return {};
    });
}

Result<void> Host::add(Link& link) {
    const InterruptLock lock; // drop() walks the list
    return members_.push_back({Ref<Device>(&link.device()), &link});
}

Result<void> Host::start_task() {
    task_ = TRY(tasks::spawn(name_, ::call<&Host::serve>, this));
    self_ = Ref<Host>(this);
    return {};
}

void Host::drop(const Error& cause) {
    const InterruptLock lock;
    if (is_dropped())
        return;
    print(cause_, "{}", cause);
    active_ = nullptr;
    for (const Member& member : members_)
        while (RequestHeader* request = member.device->first_request())
            member.link->fail(*request);
    tasks::cancel(runner_);
    tasks::wake(this);
}

Error Host::why_dropped() const {
    static Text<decltype(cause_)::capacity + 32> text;
    text.clear();
    print(text, "the driver is dropped: {}{}", cause_, '\0');
    return {Errc::device_fault, text.view().data()};
}

void Host::interrupt(Link& link) {
    // A request from the driver to itself could only wait for ever.
    if (!is_dropped() && runner_ != tasks::current())
        return tasks::wake(this);
    RequestHeader* newest_request = link.device().first_request();
    while (newest_request->next_for_device != nullptr)
        newest_request = newest_request->next_for_device;
    link.fail(*newest_request);
}

// A call that has begun is left to finish, unless it may be waiting for a person.
void Host::withdraw(Link& link, RequestHeader& request) {
    if (&request != active_)
        link.fail(request);
    else if (link.wait_for(request) == Wait::for_a_person)
        tasks::cancel(task_);
}

void Host::serve() {
    const Ref<Host> held = replace(self_, Ref<Host>());
    while (!is_dropped()) {
        for (usize i = 0; i < members_.size(); i++) // NOLINT: the list may grow meanwhile
            serve_one(*members_[i].link);
        wait_for_work();
    }

    kernel_log::note("{}: {}", name_, why_dropped());
    for (const Member& member : members_)
        fs::uninstall(*member.device);
    for (const InterruptLock lock; runner_ != 0;)
        tasks::sleep_on(&runner_);
    if (const Result<void> closed = pc_->files.finish(); !closed)
        kernel_log::note("{}: {}", name_, closed.error());
    members_.clear();
    pc_ = {};
}

void Host::serve_one(Link& link) {
    RequestHeader* request = active_ = link.device().first_request();
    if (request == nullptr)
        return;
    Result<RequestStatus> status = link.serve(*request);
    tasks::clear_cancel();
    if (!status && status.error().code != Errc::cancelled)
        drop(status.error());
    const InterruptLock lock;
    if (replace(active_, nullptr) != nullptr)
        status ? link.finish(*request, *status) : link.fail(*request);
}

void Host::wait_for_work() {
    const bool ticks =
        has_own_handler(*pc_, timer_vector) || has_own_handler(*pc_, user_timer_vector);
    {
        const InterruptLock lock;
        for (const Member& member : members_)
            if (member.device->first_request() != nullptr)
                return;
        if (is_dropped() ||
            tasks::sleep_on(this, ticks ? timers::now() + timer_poll : tasks::no_deadline))
            return;
    }
    // Running anything at all lets a tick that is due come in. A failure drops the driver.
    (void)run(Wait::briefly, [&](Cpu& /*cpu*/) { return pc_->call_far(empty_routine); });
}

} // namespace dos
