// The .COM and .EXE loader. Whatever the file, it stays within its own blocks, and a failure leaves
// all memory free.
#include "dos/process/loader.h"
#include "tests/fuzz/fuzz.h"

void* memory::allocate_pages(usize count) {
    return new u8[count * page_size];
}

void memory::free_pages(void* first, usize /*count*/) {
    delete[] static_cast<u8*>(first);
}

namespace {

class InputFile final : public File {
public:
    explicit InputFile(ConstBytes bytes) : bytes_(bytes) {}
    u64 size() const override { return bytes_.size(); }
    Result<usize> read_at(u64 offset, Bytes out) override {
        const StringView piece = StringView(bytes_).substr(min(offset, size()), out.size());
        copy_bytes(out, piece.bytes());
        return piece.size();
    }

private:
    ConstBytes bytes_;
};

} // namespace

void fuzz(ConstBytes input) {
    using namespace dos;
    Result<Image> image = Image::open(*make_ref<InputFile>(input));
    if (!image)
        return;
    Memory memory;
    Arena arena(memory);
    arena.clear();
    const u16 all = *arena.largest_free();
    const auto strategy = static_cast<u8>(input.size() % 3);
    if (Result<Loaded> program =
            load_program(memory, *image, {0, "D:\\A.EXE", root_psp, strategy})) {
        const Block block = *arena.block_at((*program).psp);
        CHECK(block.paragraphs >=
              Psp::paragraphs + (*image).paragraphs() + (*image).header().min_extra);
        CHECK(memory.get<Psp>(far(block.segment, 0)).memory_end == block.end());
        CHECK(arena.free_all(block.segment));
    }
    CHECK(*arena.largest_free() == all);
    for (const u16 outside : {u16{0}, u16{first_mcb - 1}, memory_top})
        CHECK(memory.get<u64>(far(outside, 0)) == 0);
}
