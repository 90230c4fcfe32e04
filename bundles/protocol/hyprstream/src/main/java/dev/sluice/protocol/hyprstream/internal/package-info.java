/** The service and the connector, which join the proxy and its clients to a gateway. */
@NullMarked
package dev.sluice.protocol.hyprstream.internal;

import org.jspecify.annotations.NullMarked;
