// Heap objects and who frees them: Box has one owner, Ref has many. Running out of memory is an
// Error like any other.
#pragma once

#include "kernel/lib/result.h"

#if __STDC_HOSTED__
#include <new>
inline void* try_allocate(usize size) {
    return operator new(size, std::nothrow);
}
#else
// Null when memory has run out. `operator delete` gives the block back. See kernel/heap.cpp.
void* try_allocate(usize size);
inline void* operator new(usize /*size*/, void* place) noexcept {
    return place;
}
#endif

template <class T>
class Box {
public:
    constexpr Box() = default;
    explicit Box(T* object) : object_(object) {}
    Box(Box&& other) noexcept : object_(other.release()) {}
    template <class Derived>
    Box(Box<Derived>&& other) : object_(other.release()) {}
    Box& operator=(Box&& other) noexcept {
        delete replace(object_, other.release());
        return *this;
    }
    ~Box() { delete object_; }

    explicit operator bool() const { return object_ != nullptr; }
    T* get() const { return object_; }
    T* operator->() const { return object_; }
    T& operator*() const { return *object_; }
    T* release() { return replace(object_, nullptr); }

private:
    T* object_ = nullptr;
};

template <class T, class... Arguments>
Result<Box<T>> make_box(Arguments&&... arguments) {
    void* place = try_allocate(sizeof(T));
    if (place == nullptr)
        return out_of_memory;
    return Box<T>(new (place) T(static_cast<Arguments&&>(arguments)...));
}

// The base of objects that Refs share. Only tasks hold Refs, never interrupt handlers.
class Shared : Pinned {
public:
    virtual ~Shared() = default;
    u32 owners() const { return owners_; }

private:
    template <class T>
    friend class Ref;
    void acquire() { owners_++; }
    void release(); // out of line: static analysers cannot follow a count
    u32 owners_ = 0;
};

template <class T>
class Ref {
public:
    constexpr Ref() = default;
    explicit Ref(T* object) : object_(object) {
        if (object_ != nullptr)
            object_->Shared::acquire();
    }
    Ref(const Ref& other) : Ref(other.get()) {}
    template <class Derived>
    Ref(const Ref<Derived>& other) : Ref(other.get()) {}
    Ref& operator=(Ref other) {
        other.object_ = replace(object_, other.object_);
        return *this;
    }
    ~Ref() {
        if (object_ != nullptr)
            object_->Shared::release();
    }

    explicit operator bool() const { return object_ != nullptr; }
    T* get() const { return object_; }
    T* operator->() const { return object_; }
    T& operator*() const { return *object_; }

private:
    T* object_ = nullptr;
};

template <class T, class... Arguments>
Result<Ref<T>> make_ref(Arguments&&... arguments) {
    return Ref<T>(TRY(make_box<T>(static_cast<Arguments&&>(arguments)...)).release());
}
