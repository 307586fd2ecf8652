-- The workloads of corpora/calc/workloads.calc, as plain comprehensions.
module Main (main) where

import Data.Array (Array, listArray, (!))
import Data.List (genericLength)
import Data.Set (Set)
import qualified Data.Set as Set
import System.Environment (getArgs)

data Person = Person {personId :: Integer, name :: String, age :: Integer}

data Employee = Employee {employeeId :: Integer, personIdE :: Integer, salary :: Integer}

personTable :: Integer -> [Person]
personTable n = [Person i ('p' : show i) (18 + i * 37 `mod` 50) | i <- [1 .. n]]

employeeTable :: Integer -> [Employee]
employeeTable n =
  [Employee i (1 + (i * i + 7919 * i) `mod` n) (1000 + 5 * ((i * i * 31 + i) `mod` 997)) | i <- [1 .. n]]

joinTables :: Integer -> (Int, Integer)
joinTables n = (Set.size result, sum [genericLength who * pay | (who, pay) <- Set.toList result])
  where
    employees :: [Employee]
    employees = employeeTable n
    result :: Set (String, Integer)
    result =
      Set.fromList
        [ (name p, salary e)
          | p <- personTable n, e <- employees, personId p == personIdE e && 2000 <= salary e && salary e <= 5000
        ]

groupBySalary :: Integer -> (Int, Integer)
groupBySalary n = (Set.size result, sum [pay * k * k | (pay, k) <- Set.toList result])
  where
    employees :: [Employee]
    employees = employeeTable n
    result :: Set (Integer, Integer)
    result = Set.fromList [(salary e, sum [1 | e' <- employees, salary e' == salary e]) | e <- employees]

polynomialSum :: Integer -> Integer
polynomialSum n = sum [3 * i ^ (2 :: Int) * j - 2 * i * j + j ^ (3 :: Int) + 7 | i <- [1 .. n], j <- [1 .. i]]

type Relation = Set (Integer, Integer)

isTransitive :: Relation -> Bool
isTransitive r = and [Set.member (x, z) r | (x, y) <- Set.toList r, (y', z) <- Set.toList r, y == y']

compose :: Relation -> Relation -> Relation
compose r s = Set.fromList [(x, z) | (x, y) <- Set.toList r, (y', z) <- Set.toList s, y == y']

closureOfTree :: Integer -> (Int, Integer)
closureOfTree n = (Set.size result, sum [x * y | (x, y) <- Set.toList result])
  where
    tree, result :: Relation
    tree = Set.fromList [(i `div` 2, i) | i <- [2 .. n]]
    result = close tree tree
    close :: Relation -> Relation -> Relation
    close paths known
      | isTransitive known = known
      | otherwise = close longer (Set.union longer known)
      where
        longer :: Relation
        longer = compose tree paths

gcdSum :: Integer -> Integer
gcdSum n = sum [gcd i j * (i * j `mod` 11) | i <- [1 .. n], j <- [1 .. n], (i * i + j) `mod` 7 /= 3]

powerSet :: Set Integer -> Set (Set Integer)
powerSet s = Set.unions [mem ! i | i <- [0 .. Set.size s]]
  where
    mem :: Array Int (Set (Set Integer))
    mem = listArray (0, Set.size s) [ofSize i | i <- [0 .. Set.size s]]
    ofSize :: Int -> Set (Set Integer)
    ofSize 0 = Set.singleton Set.empty
    ofSize k =
      Set.fromList
        [Set.union (Set.singleton x) u | u <- Set.toList (mem ! (k - 1)), x <- Set.toList s, Set.notMember x u]

subsetSums :: Integer -> (Int, Int)
subsetSums n = (Set.size result, length [u | u <- Set.toList result, sum [x * x | x <- Set.toList u] `mod` 10 == 3])
  where
    result :: Set (Set Integer)
    result = powerSet (Set.fromList [1 .. n])

queens :: Integer -> Int
queens n = length (place n)
  where
    place :: Integer -> [[Integer]]
    place 0 = [[]]
    place k = [q : qs | qs <- place (k - 1), q <- [1 .. n], safe q qs]
    safe :: Integer -> [Integer] -> Bool
    safe q qs = and [c /= q && abs (c - q) /= d | (d, c) <- zip [1 ..] qs]

randoms :: Integer -> Integer -> [Integer]
randoms 0 _ = []
randoms k seed = seed : randoms (k - 1) (seed * 48271 `mod` 2147483647)

merge :: [Integer] -> [Integer] -> [Integer]
merge [] ys = ys
merge xs [] = xs
merge (x : xs) (y : ys)
  | x <= y = x : merge xs (y : ys)
  | otherwise = y : merge (x : xs) ys

mergePairs :: [[Integer]] -> [[Integer]]
mergePairs (a : b : rest) = merge a b : mergePairs rest
mergePairs rest = rest

mergeAll :: [[Integer]] -> [Integer]
mergeAll [] = []
mergeAll [xs] = xs
mergeAll xss = mergeAll (mergePairs xss)

sortChecksum :: Integer -> Integer
sortChecksum n = sum [i * x `mod` 1000003 | (i, x) <- zip [1 ..] (mergeAll [[x] | x <- randoms n 1])]

workloads :: [(String, Integer -> String)]
workloads =
  [ ("joinTables", show . joinTables),
    ("groupBySalary", show . groupBySalary),
    ("polynomialSum", show . polynomialSum),
    ("closureOfTree", show . closureOfTree),
    ("gcdSum", show . gcdSum),
    ("subsetSums", show . subsetSums),
    ("queens", show . queens),
    ("sortChecksum", show . sortChecksum)
  ]

main :: IO ()
main = do
  [workload, size] <- getArgs
  putStrLn (maybe "no such workload" ($ read size) (lookup workload workloads))
