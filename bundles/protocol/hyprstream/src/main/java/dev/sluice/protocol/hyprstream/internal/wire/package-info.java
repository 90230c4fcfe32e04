/** Messages, signatures and MAC chains. Nothing here does I/O. */
@NullMarked
package dev.sluice.protocol.hyprstream.internal.wire;

import org.jspecify.annotations.NullMarked;
