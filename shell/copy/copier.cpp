#include "shell/copy/copier.h"

#include "fs/create.h"
#include "fs/device_file.h"
#include "fs/names.h"
#include "shell/listing.h"

namespace shell {
namespace {

using fs::Kind;

void append_name(fs::PathText& path, StringView name) {
    if (!name.empty() && last_name_start(path) != path.size())
        path.put('/');
    path.write(name);
}

StringView without_last_slashes(StringView path) {
    while (path.ends_with("/") || path.ends_with("\\"))
        path = path.substr(0, path.size() - 1);
    return path;
}

bool is_about_one_entry(const Error& error) {
    using enum Errc;
    const Errc code = error.code;
    return code == invalid_argument || code == over_limit || code == already_exists ||
           code == in_use || code == is_a_directory || code == disk_full;
}

// Out of line, since a Location is large for the stack.
[[gnu::noinline]] bool has_sibling(StringView path, StringView name, StringView current) {
    fs::PathText sibling(path.substr(0, last_name_start(path)));
    sibling.write(name);
    fs::Location found;
    return static_cast<bool>(fs::locate(sibling, current, found, fs::LastLink::keep));
}

// For the progress bar. Damage is left for the copy itself to report.
Result<u64> size_of_tree(const fs::Location& top) {
    struct Adder final : fs::Visitor {
        Result<void> visit(const fs::Entry& entry, StringView, usize) override {
            total += entry.node.kind == Kind::file ? entry.node.size : 0;
            return {};
        }
        void damaged(StringView, const Error&) override {}

        u64 total = 0;
    } adder;
    TRY(fs::walk(*top.volume, top.entry.node, adder));
    return adder.total;
}

} // namespace

// Reports a failure to write, and stops the command if the next file would fare no better.
template <class T>
Result<T> Copier::on_target(Result<T> result, StringView path) {
    if (result)
        return result;
    stopped_ = !is_about_one_entry(result.error());
    if (result.error().code == Errc::disk_full && !device_) {
        Result<u64> room = writable().free_bytes();
        stopped_ = !room || *room == 0;
    }
    return context_.fail(path, result.error());
}

Result<void> Copier::choose_target(StringView to) {
    if (Device* device = fs::named_device(to)) {
        device_ = TRY(fs::open_device(*device));
        target_.path.assign(to);
        return levels_.push_back({});
    }
    const Result<void> found = fs::locate(to, context_.directory, target_);
    if (!found && found.error().code != Errc::not_found)
        return found;
    if (!found || target_.entry.node.kind != Kind::directory)
        TRY(fs::locate_parent(to, context_.directory, target_, new_name_));
    if (target_.volume->writable() == nullptr)
        return read_only;
    return levels_.push_back({target_.entry.node});
}

Result<void> Copier::copy(Span<const StringView> sources, StringView to) {
    TRY(context_.about(to, choose_target(to)));
    const bool wants_directory = sources.size() > 1 || without_last_slashes(to) != to;
    if (wants_directory && !new_name_.empty() &&
        (sources.size() > 1 || !fs::locate(sources[0], context_.directory, source_) ||
         !require_directory(source_)))
        return context_.fail(to, {Errc::not_a_directory, "no such directory"});
    for (const StringView from : sources) {
        const Result<void> result = context_.about(from, copy_source(from));
        if (!result && (stopped_ || result.error().code == Errc::cancelled)) {
            TRY(name_files());
            return result;
        }
    }
    return name_files();
}

Result<void> Copier::save(File& source, StringView from, StringView to) {
    TRY(context_.about(to, choose_target(to)));
    if (!device_ && (new_name_.empty() || without_last_slashes(to) != to))
        return context_.fail(to, {Errc::is_a_directory, "a file name is needed, not a directory"});
    from_.assign(from);
    to_.assign(to);
    TRY(copy_file(source, new_name_, {}));
    return name_files();
}

Result<void> Copier::copy_source(StringView from) {
    while (levels_.size() > 1)
        levels_.pop_back();
    reader_.expect(0);
    from_.assign(from);
    to_ = target_.path;
    const Result<void> found = fs::locate(from, context_.directory, source_);
    Device* device = found || tasks::cancelled() ? nullptr : fs::named_device(from);
    if (device == nullptr)
        TRY(found);

    // "E:", "/" and "." have no name of their own, so they stand for their contents.
    const StringView path = without_last_slashes(from);
    StringView name = path.substr(last_name_start(path));
    if (!new_name_.empty()) {
        name = new_name_;
    } else if (name == "." || name == ".." || device_) {
        name = {};
    } else if (device != nullptr) {
        return Error{Errc::invalid_argument, "a copy from a device needs a file name"};
    } else if (!name.empty()) {
        TRY(fs::locate(path, context_.directory, link_target_, fs::LastLink::keep));
        top_name_ = link_target_.entry.name;
        name = top_name_;
    }
    append_name(to_, name);
    if (device != nullptr)
        return copy_file(*TRY(fs::open_device(*device)), name, {});

    if (!device_ && fs::locate(to_, context_.directory, link_target_) &&
        link_target_.path.view() == source_.path)
        return Error{Errc::invalid_argument, "cannot be copied onto itself"};
    if (source_.entry.node.kind == Kind::directory)
        return copy_tree(name);
    return copy_entry(*source_.volume, source_.entry.node, name);
}

Result<void> Copier::copy_tree(StringView name) {
    if (!device_ && fs::is_within(target_.path, source_.path))
        return Error{Errc::invalid_argument, "a directory cannot be copied into itself"};
    if (!name.empty())
        TRY(on_target(enter_directory(name, source_.entry.node.modified)));
    top_levels_ = levels_.size();
    from_ = source_.path;
    from_top_ = from_.size();
    to_top_ = to_.size();
    reader_.expect(TRY(size_of_tree(source_)));
    return fs::walk(*source_.volume, source_.entry.node, *this);
}

Result<void> Copier::visit(const fs::Entry& entry, StringView path, usize depth) {
    if (levels_.size() < top_levels_ + depth)
        return {}; // its directory could not be made, and that has been said
    while (levels_.size() > top_levels_ + depth)
        levels_.pop_back();
    from_.truncate(from_top_);
    append_name(from_, path.substr(1));
    to_.truncate(to_top_);
    if (!device_)
        append_name(to_, path.substr(1));

    const auto copy_it = [&]() -> Result<void> {
        if (from_.overflowed() || to_.overflowed())
            return fs::path_too_long;
        if (entry.node.kind == Kind::directory)
            return on_target(enter_directory(entry.name, entry.node.modified));
        if (entry.node.kind != Kind::link)
            return copy_entry(*source_.volume, entry.node, entry.name);
        const Result<void> found = fs::locate(from_, context_.directory, link_target_);
        if (!found && found.error().code == Errc::not_found)
            return Error{Errc::not_found, "is a link to nothing, and FAT cannot hold links"};
        TRY(found);
        if (link_target_.entry.node.kind == Kind::directory)
            return Error{Errc::unsupported, "is a link to a directory, and FAT cannot hold links"};
        return copy_entry(*link_target_.volume, link_target_.entry.node, entry.name);
    };
    const Result<void> result = context_.about(from_, copy_it());
    return result || stopped_ || fs::ends_walk(result.error()) ? result : Result<void>{};
}

void Copier::damaged(StringView path, const Error& error) {
    context_.report(source_.path, path, error);
}

// Takes `name` in the current directory for one source. True if old_ is there already.
Result<bool> Copier::claim(StringView name) {
    Level& level = levels_.back();
    if (!TRY(level.names.insert(fs::hash_ignoring_case(name))))
        return Error{Errc::already_exists,
                     "not copied: another source has this name, and FAT ignores letter case"};
    if (name.contains('~')) // it may be the alias that an unnamed file is about to get
        TRY(name_files());
    const Result<void> found = target_.volume->find(level.directory, name, old_);
    if (!found)
        return found.error().code == Errc::not_found ? Result<bool>(false) : found.error();
    const bool typed = levels_.size() == 1 && !new_name_.empty();
    if (typed || fs::same_ignoring_case(old_.name, name))
        return true;
    if (!has_sibling(from_, old_.name, context_.directory))
        return Error{Errc::already_exists, "not copied: this is the 8.3 alias of another name"};
    // The source has both names, so the copy must too. Renaming gives the other a new alias.
    TRY(writable().rename(old_.node, level.directory, old_.name));
    return false;
}

Result<void> Copier::enter_directory(StringView name, const fs::DateTime& modified) {
    if (device_)
        return levels_.push_back({});
    TRY(name_files()); // or the directory's alias might take one of their names
    if (!TRY(claim(name)))
        return levels_.push_back(
            {TRY(writable().make_directory(levels_.back().directory, name, modified))});
    if (old_.node.kind != Kind::directory)
        return Error{Errc::already_exists, "is a file, and a directory cannot replace it"};
    old_.node.modified = modified;
    TRY(writable().set_details(old_.node));
    return levels_.push_back({old_.node});
}

Result<void> Copier::copy_entry(fs::Volume& volume, const fs::Node& node, StringView name) {
    return copy_file(*TRY(fs::open(volume, node)), name, node.modified);
}

Result<void> Copier::copy_file(File& source, StringView name, const fs::DateTime& modified) {
    if (device_) {
        TRY(pour(source, *device_, device_offset_));
        return on_target(device_->commit());
    }
    const bool replaces = TRY(on_target(claim(name)));
    if (replaces && old_.node.kind == Kind::file && (old_.node.dos_attributes & fs::dos_read_only))
        return context_.fail(to_, {Errc::write_protected, "the file is marked read-only"});
    // Their entries need room, and the files that they replace give some back.
    if (TRY(on_target(writable().free_bytes())) < source.size() + Unnamed::max_bytes)
        TRY(name_files());
    const Ref<File> sink =
        TRY(on_target(writable().create(levels_.back().directory, name, source.size(), modified)));
    u64 written = 0;
    TRY(pour(source, *sink, written));
    TRY(unnamed_.paths.push_back(to_));
    TRY(unnamed_.files.push_back(sink));
    unnamed_.bytes += written;
    const bool enough =
        unnamed_.files.size() == Unnamed::max_count || unnamed_.bytes >= Unnamed::max_bytes;
    return enough ? name_files() : Result<void>{};
}

Result<void> Copier::name_files() {
    Unnamed batch = replace(unnamed_, Unnamed{});
    for (usize i = 0; i < batch.files.size(); i++) {
        const Ref<File> file = replace(batch.files[i], Ref<File>{}); // one that fails makes room
        const Result<void> named = on_target(writable().commit_soon(*file), batch.paths[i]);
        if (!named && !is_about_one_entry(named.error())) {
            (void)writable().sync(); // for those before it, if the disk still works
            return named;
        }
    }
    return batch.files.empty() ? Result<void>{} : on_target(writable().sync(), target_.path);
}

Result<void> Copier::pour(File& source, File& sink, u64& written) {
    const auto write = [&](ConstBytes piece) {
        return on_target(sink.write_at(replace(written, written + piece.size()), piece));
    };
    if (source.is_stream()) {
        u8 buffer[512];
        for (u64 at = 0; const usize count = TRY(source.read_at(at, buffer)); at += count) {
            TRY(write({buffer, count}));
            TRY(tasks::checkpoint());
        }
    } else {
        TRY(context_.about(from_, reader_.read_part(source, from_, 0, source.size(),
                                                    FileReader::max_buffer_size, write)));
    }
    return {};
}

} // namespace shell
