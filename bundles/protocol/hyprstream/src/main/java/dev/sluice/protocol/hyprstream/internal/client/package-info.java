/** The two ends of a stream, each on a connection of its own. */
@NullMarked
package dev.sluice.protocol.hyprstream.internal.client;

import org.jspecify.annotations.NullMarked;
