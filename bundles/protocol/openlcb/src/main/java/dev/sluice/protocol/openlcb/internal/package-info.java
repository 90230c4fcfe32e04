/** A node's threads and connections, and the service and endpoints of a gateway. */
@NullMarked
package dev.sluice.protocol.openlcb.internal;

import org.jspecify.annotations.NullMarked;
