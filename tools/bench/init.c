// Linux's only process. It answers the few lines of Pitland's shell that the benchmark types:
// `mode E: pio`, `cd E:/`, `read E:/PATH`, `read @E:/LIST` and `crc32 E:/PATH`.
#define _GNU_SOURCE
#include <dirent.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "crc32.h"

static uint8_t buffer[1 << 20] __attribute__((aligned(4096)));
static unsigned long long files, bytes;

static long checked(long result, const char* what) {
    if (result < 0)
        err(1, "error: %s", what);
    return result;
}

static void mount_disc(int use_dma) {
    checked(mount("dev", "/dev", "devtmpfs", 0, NULL), "/dev");
    struct dirent** modules; // their names sort in the order of loading
    const int count = checked(scandir("/modules", &modules, NULL, alphasort), "/modules");
    checked(chdir("/modules"), "/modules");
    for (int index = 0; index < count; index++) {
        const char* name = modules[index]->d_name;
        const char* options = !use_dma && strstr(name, "libata") ? "dma=0" : "";
        if (name[0] != '.')
            checked(syscall(SYS_finit_module, checked(open(name, O_RDONLY), name), options, 0),
                    name);
    }
    // The drives appear in the background. The host sets the deadline.
    while (mount("/dev/sr1", "/disc", "iso9660", MS_RDONLY, NULL) != 0)
        usleep(2000);
    checked(chdir("/disc"), "/disc");
}

static int open_file(int directory, const char* path) {
    files++;
    return checked(openat(directory, path, O_RDONLY), path);
}

static void read_file(int directory, const char* path, uint32_t* crc) {
    const int file = open_file(directory, path);
    for (long size; (size = checked(read(file, buffer, sizeof buffer), path)) > 0; bytes += size)
        if (crc)
            *crc = crc32(*crc, buffer, size);
    close(file);
}

static void read_tree(int parent, const char* path) {
    const int handle = openat(parent, path, O_RDONLY | O_DIRECTORY);
    if (handle < 0) {
        read_file(parent, path, NULL);
        return;
    }
    DIR* directory = fdopendir(handle);
    for (const struct dirent* entry; (entry = readdir(directory));) {
        if (entry->d_name[0] == '.')
            continue;
        if (entry->d_type == DT_REG)
            read_file(handle, entry->d_name, NULL);
        else
            read_tree(handle, entry->d_name);
    }
    closedir(directory);
}

// The benchmark's lists lie in the disc's root, which is the current directory.
static void read_list(const char* name) {
    FILE* list = fdopen(checked(open(name, O_RDONLY), name), "r");
    char line[256], open_path[sizeof line] = "";
    int file = -1;
    while (fgets(line, sizeof line, list)) {
        const char* path = strtok(line, "\t\n");
        const char* offset = strtok(NULL, "\t\n");
        if (!offset) {
            read_file(AT_FDCWD, path, NULL);
            continue;
        }
        if (strcmp(path, open_path) != 0) {
            close(file);
            file = open_file(AT_FDCWD, strcpy(open_path, path));
        }
        bytes += checked(pread(file, buffer, atol(strtok(NULL, "\t\n")), atol(offset)), path);
    }
    close(file);
    fclose(list);
}

int main(void) {
    int use_dma = 1;
    char line[256], path[sizeof line];
    for (;;) {
        printf("E:\\> ");
        fflush(stdout);
        if (!fgets(line, sizeof line, stdin))
            return 1;
        uint32_t crc = 0;
        files = bytes = 0;
        if (strcmp(line, "mode E: pio\n") == 0) {
            use_dma = 0;
        } else if (strcmp(line, "cd E:/\n") == 0) {
            mount_disc(use_dma);
        } else if (sscanf(line, "crc32 E:/%s", path) == 1) {
            read_file(AT_FDCWD, path, &crc);
            printf("%08x\n", crc);
        } else {
            if (sscanf(line, "read @E:/%s", path) == 1)
                read_list(path);
            else if (sscanf(line, "read E:/%s", path) == 1)
                read_tree(AT_FDCWD, path);
            printf("%llu files, %llu bytes\n", files, bytes);
        }
    }
}
