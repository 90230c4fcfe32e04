package dev.sluice.store.redis.internal;

import java.util.Set;
import redis.clients.jedis.ConnectionPoolConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.RedisClusterClient;
import redis.clients.jedis.RedisSentinelClient;
import redis.clients.jedis.UnifiedJedis;

/** How to reach a Redis. Its text names the addresses, and no password. */
sealed interface Servers {
  /** May block, and throws if Sentinel or Cluster do not answer. */
  UnifiedJedis connect(ConnectionPoolConfig pool);

  record Single(HostAndPort address, JedisClientConfig config) implements Servers {
    @Override
    public UnifiedJedis connect(ConnectionPoolConfig pool) {
      return RedisClient.builder()
          .hostAndPort(address)
          .clientConfig(config)
          .poolConfig(pool)
          .build();
    }

    @Override
    public String toString() {
      return address.toString();
    }
  }

  record Sentinels(
      Set<HostAndPort> addresses, JedisClientConfig own, String primary, JedisClientConfig config)
      implements Servers {
    @Override
    public UnifiedJedis connect(ConnectionPoolConfig pool) {
      return RedisSentinelClient.builder()
          .sentinels(addresses)
          .sentinelClientConfig(own)
          .masterName(primary)
          .clientConfig(config)
          .poolConfig(pool)
          .build();
    }

    @Override
    public String toString() {
      return primary + " of " + addresses;
    }
  }

  record Cluster(Set<HostAndPort> addresses, JedisClientConfig config) implements Servers {
    /** Jedis would repeat a commit whose answer was lost, which would then conflict with itself. */
    @Override
    public UnifiedJedis connect(ConnectionPoolConfig pool) {
      return RedisClusterClient.builder()
          .nodes(addresses)
          .maxAttempts(1)
          .clientConfig(config)
          .poolConfig(pool)
          .build();
    }

    @Override
    public String toString() {
      return addresses.toString();
    }
  }
}
