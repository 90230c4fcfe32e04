/** What the ZeroMQ providers share. */
@NullMarked
package dev.sluice.kit.loop;

import org.jspecify.annotations.NullMarked;
