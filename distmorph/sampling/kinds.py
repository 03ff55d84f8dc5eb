"""Choose between plain, tempered and sharded chains."""

from distmorph.sampling.chains import Chains, SamplingPlan
from distmorph.sampling.pool import Pool
from distmorph.sampling.sharded import ShardedChains
from distmorph.sampling.tempered import TemperedChains


def chains_for(plan: SamplingPlan, pool: Pool) -> Chains:
    if plan.rungs > 1:
        return TemperedChains(plan, pool)
    return ShardedChains(plan, pool) if plan.shards > 1 else Chains(plan, pool)
