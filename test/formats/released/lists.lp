Maximize
 obj: + 3 rum + 2 gin + 2 rum,gin + rum, + 0 ,gin + 0 gin; - rum_gin + 0 |rum|
Subject To
 rum,gin: + rum + gin - 3 rum_gin <= 10
 rum,: + rum + 2 rum,gin + rum, >= 1
 rum,_upper: + rum + 2 rum,gin + rum, <= 5
 ,gin: - rum, + 0.5 ,gin = 2
Bounds
 0 <= gin <= 4
 rum, free
 gin; = 2
 0 <= rum_gin <= 7
Generals
 rum,gin
End
