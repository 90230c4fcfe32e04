/** How two endpoints swap fresh public keys for each stream, outside the proxy. */
@NullMarked
package dev.sluice.protocol.hyprstream.internal.exchange;

import org.jspecify.annotations.NullMarked;
