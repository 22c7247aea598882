// Gives each track of an image its address, with room between sessions.
#pragma once

#include "drivers/virtual_cd/image_disc.h"

namespace virtual_cd {

// With `guess_sessions`, a lone data track after audio is taken as CD Extra's second session.
Result<void> place_tracks(ImageDisc& disc, bool guess_sessions);

} // namespace virtual_cd
