/** CAN frames, their GridConnect text, and the messages that they carry. */
@NullMarked
package dev.sluice.protocol.openlcb.internal.wire;

import org.jspecify.annotations.NullMarked;
