// Writes a directory of the image: its records, and their continuation areas.
#pragma once

#include "fs/directory_image/catalogue.h"
#include "fs/directory_image/encoding.h"

namespace fs::directory_image {

// Sets the folder's sizes, and notes where the records of each child start.
Result<void> measure_folder(const Catalogue& catalogue, Folder& folder);
// Writes only the records that the window shows.
void write_folder(const Catalogue& catalogue, const Folder& folder, const Window& window);

// All but the two lengths, and for a file its extent.
iso9660::RecordHeader record_header(const Item& item);

} // namespace fs::directory_image
