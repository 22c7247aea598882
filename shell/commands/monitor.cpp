// A live, full-screen view of the I/O path.
#include "drivers/ide/controller.h"
#include "fs/sector_cache.h"
#include "kernel/cpu.h"
#include "kernel/irq.h"
#include "kernel/pic.h"
#include "shell/full_screen.h"
#include "shell/jobs.h"
#include "shell/progress.h"
#include "shell/terminal.h"

namespace shell {

namespace {

constexpr Milliseconds frame_length = 250;
constexpr Milliseconds key_poll = 20;
constexpr usize columns = 79;

// What is on show, gathered at one moment and drawn afterwards.
class Picture {
public:
    template <class... Arguments>
    void add(StringView format, const Arguments&... arguments) {
        if (count_ < FullScreen::row_count)
            rows_[count_++].clear();
        more(format, arguments...);
    }
    // Goes on with the last row.
    template <class... Arguments>
    void more(StringView format, const Arguments&... arguments) {
        print(rows_[count_ - 1], format, arguments...);
    }
    void heading(StringView text) { add("{}{}", colour::link, text); }

    void draw(FullScreen& screen) {
        for (usize row = 1; row < FullScreen::row_count; row++)
            screen.show(row, row < count_ ? rows_[row].view() : "");
        count_ = 1;
    }

private:
    FullScreen::Row rows_[FullScreen::row_count];
    usize count_ = 1; // the title has the first row
};

void add_queues(Picture& picture) {
    constexpr usize max_devices = 6;
    constexpr usize max_requests = 3;
    picture.heading("Queue         done  failed  pending, oldest first");
    usize shown = 0;
    for (const Device* device = Device::first(); device != nullptr; device = device->next()) {
        const bool character = device->has(DeviceHeader::is_character_device);
        if (device->is_console() || device->counts().queued == 0 || shown++ >= max_devices)
            continue;
        picture.add("{:8}{:10}{:8}  ", character ? device->name() : "(disk)",
                    device->counts().completed, device->counts().failed);
        usize pending = 0;
        for (const RequestHeader* request = device->first_request(); request != nullptr;
             request = request->next_for_device)
            if (pending++ < max_requests)
                picture.more("[{}] ", StringView(name_of(request->command)).substr(0, 12));
        if (pending > max_requests)
            picture.more("+{}", pending - max_requests);
    }
}

void add_channels(Picture& picture) {
    picture.heading("Channel   commands  resets       IRQs  state");
    const ide::Channel* last = nullptr;
    for (const ide::Bay& bay : ide::bays()) {
        if (bay.identity.kind == ide::Identity::Kind::nothing)
            continue;
        const ide::ChannelAddress& address = bay.channel->registers().address();
        if (replace(last, bay.channel) != bay.channel)
            picture.add("{:10}{:8}{:8}{:11}  {}", address.name, bay.channel->counts().commands,
                        bay.channel->counts().resets, irq::line(address.irq).count,
                        name_of(bay.channel->state()));
        if (bay.cd && bay.cd->phase() != ide::Phase::idle)
            picture.more(", {} {}", name_of(bay.position), name_of(bay.cd->phase()));
    }
}

void add_pics(Picture& picture) {
    picture.heading("8259s     masked            requested         in service");
    picture.add("15 to 0   {:016b}  {:016b}  {:016b}", pc_pic.masked(), pc_pic.requested(),
                pc_pic.in_service());
}

class Throughput {
public:
    void add_to(Picture& picture) {
        const fs::SectorCache& cache = fs::sector_cache;
        const u64 bytes = cache.counts.bytes - replace(bytes_, cache.counts.bytes);
        const Milliseconds time =
            max<Milliseconds>(1, timers::now() - replace(then_, timers::now()));
        history_[frames_++ % columns] = bytes * 1000 / time;

        picture.heading("Cache and throughput of the CD drives");
        Text<24> rate;
        print_rate(rate, bytes, time);
        picture.add("{} of {} KiB in use, {} hits, {} misses; reading {}", cache.bytes_held() / KiB,
                    cache.size() / KiB, cache.counts.hits, cache.counts.misses, rate);
        u64 peak = 1;
        for (const u64 each : history_)
            peak = max(peak, each);
        // Two rows of half blocks make four levels.
        constexpr u64 floors[] = {2, 0};
        for (const u64 floor : floors) {
            picture.add("{}", colour::prompt);
            for (usize age = 0; age < columns; age++) {
                const u64 level = divide_up(history_[(frames_ + age) % columns] * 4, peak);
                picture.more("{}", level >= floor + 2 ? "█" : level == floor + 1 ? "▄" : " ");
            }
        }
    }

private:
    u64 bytes_ = fs::sector_cache.counts.bytes;
    Milliseconds then_ = timers::now();
    u64 history_[columns]{};
    usize frames_ = 0;
};

void add_jobs(Picture& picture) {
    constexpr usize max_shown = 3;
    picture.heading("Jobs");
    usize shown = 0;
    for (usize number = 1; number <= jobs::max_jobs && shown < max_shown; number++) {
        if (const Job* job = jobs::find(number)) {
            Text<columns - 5> line;
            job->describe(line);
            picture.add("[{}] {}", number, line.view().substr(0, line.view().find('\n')));
            shown++;
        }
    }
    if (shown == 0)
        picture.add("None. Start one first, as in `read D:/ &`.");
}

struct Display {
    FullScreen screen{"Pitland's I/O path, live.  Q quits."};
    Picture picture;
    Throughput throughput;
};

Result<void> monitor(Context& context) {
    if (context.in_background)
        return Error{Errc::invalid_argument, "the monitor needs the screen; `queue` does not"};
    const Box<Display> display = TRY(make_box<Display>());
    Picture& picture = display->picture;
    while (true) {
        {
            const InterruptLock lock;
            add_queues(picture);
            add_channels(picture);
            add_pics(picture);
        }
        display->throughput.add_to(picture);
        add_jobs(picture);
        picture.draw(display->screen);

        for (const Milliseconds end = timers::now() + frame_length; timers::now() < end;) {
            TRY(tasks::sleep_for(key_poll));
            if (Terminal::input_waiting() && to_upper(TRY(Terminal::read())) == 'Q')
                return {};
        }
    }
}

constexpr Command commands[] = {{"monitor", "", "watch the queues and channels, live", monitor}};
const Family family{"Watch and break", commands};

} // namespace

} // namespace shell
