package dev.sluice.protocol.openlcb.internal.node;

import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.NodeId;
import java.time.Duration;
import java.util.Map;

/**
 * What a node is.
 *
 * @param window the largest buffer size that it proposes or grants
 * @param sendCount whether its Complete carries the number of bytes
 */
public record Settings(
    NodeId id,
    String name,
    Map<Integer, MemorySpace> spaces,
    int window,
    boolean sendCount,
    Duration timeout,
    Duration proceedTimeout) {}
